// The binary form of counts and answers, for checkpoints and for messages between processes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "engine/model/job.hpp"

namespace exactrank::engine {

class Writer {
 public:
  using Sink = std::function<void(std::span<const std::byte>)>;
  explicit Writer(Sink sink) : sink_(std::move(sink)) {}
  /// Appends to `target`.
  explicit Writer(std::string& target);

  void number(std::uint64_t x) { sink_(std::as_bytes(std::span(&x, 1))); }
  /// The length, then the elements.
  template <class Items>
  void array(const Items& items) {
    number(items.size());
    sink_(std::as_bytes(std::span(items)));
  }
  void big(const BigInt& x);
  void value(const Value& x);
  void fine(const FineScores& x);
  void answer(const Answer& x);

 private:
  Sink sink_;
};

class Reader {
 public:
  using ReadBytes = std::function<void(std::span<std::byte>)>;
  explicit Reader(ReadBytes source) : source_(std::move(source)) {}
  explicit Reader(std::string_view bytes);

  std::uint64_t number();
  /// The next number, where it counts things in memory.
  std::size_t size() { return static_cast<std::size_t>(number()); }
  template <class Items>
  Items array() {
    Items items(number(), {});
    source_(std::as_writable_bytes(std::span(items)));
    return items;
  }
  /// Reads an array whose length is known already.
  void fill(std::span<std::uint64_t> words);
  BigInt big();
  Value value();
  Answer answer();

 private:
  ReadBytes source_;
};

}  // namespace exactrank::engine
