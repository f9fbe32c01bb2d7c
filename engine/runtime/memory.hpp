// The memory limit of one call. Estimates refuse work before it starts; this catches the rest.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

std::string bytes_in_words(double bytes);

/// Counted work or memory has passed the allowance that was set for it.
struct Overrun {};

class MemoryBudget {
 public:
  explicit MemoryBudget(std::uint64_t limit) : limit_(limit) {}
  [[nodiscard]] std::uint64_t limit() const { return limit_; }
  /// From now on, the work may take only so much more, even if the limit has room.
  void allow(double bytes) { ceiling_ = used_ + static_cast<std::uint64_t>(std::min(bytes, 1e19)); }

 private:
  friend class Reservation;
  std::uint64_t limit_;
  std::uint64_t ceiling_ = -1;
  std::atomic<std::uint64_t> used_ = 0;
};

/// A share of the budget, given back on destruction.
class Reservation {
 public:
  explicit Reservation(MemoryBudget& budget) : budget_(&budget) {}
  Reservation(Reservation&& other) noexcept
      : budget_(other.budget_), bytes_(std::exchange(other.bytes_, 0)) {}
  Reservation& operator=(Reservation&& other) noexcept {
    std::swap(budget_, other.budget_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Reservation() { budget_->used_ -= bytes_; }

  /// Throws `LimitExceeded` beyond the limit, and `Overrun` beyond the allowance.
  void resize(std::uint64_t bytes);
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  MemoryBudget* budget_;
  std::uint64_t bytes_ = 0;
};

/// A large array that is filled again at every step of a sweep. It keeps its pages, and asks for
/// huge ones, because faulting in fresh pages costs as much as the additions do.
class Buffer {
 public:
  /// Vector loads may read this many words beyond either end.
  static constexpr std::size_t padding = 4096;

  explicit Buffer(MemoryBudget& budget) : reservation_(budget) {}
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { release(); }

  /// The contents are then unspecified.
  void resize(std::size_t words);
  void swap(Buffer& other) noexcept;

  [[nodiscard]] Word* data() const { return mapping_ + padding; }
  [[nodiscard]] std::span<Word> words() const { return {data(), size_}; }

 private:
  void map(std::size_t needed);
  void release() noexcept;

  Reservation reservation_;
  Word* mapping_ = nullptr;
  std::size_t mapped_ = 0;
  std::size_t touched_ = 0;  ///< the most words that were ever in use, with the padding
  std::size_t size_ = 0;
};

}  // namespace exactrank::engine
