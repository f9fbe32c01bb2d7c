#include "engine/runtime/bytes.hpp"

#include <cstring>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {

Writer::Writer(std::string& target)
    : sink_([&target](std::span<const std::byte> bytes) {
        target.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
      }) {}

void Writer::big(const BigInt& x) {
  number(x < 0 ? 1 : 0);
  array(to_digits(x));
}

void Writer::fine(const FineScores& x) {
  number(x.numerators.size());
  for (const BigInt& numerator : x.numerators) big(numerator);
  big(x.divisor);
}

void Writer::value(const Value& x) {
  number(x.terms().size());
  for (const auto& [coefficient, radicand] : x.terms()) {
    big(numerator(coefficient));
    big(denominator(coefficient));
    big(radicand);
  }
}

void Writer::answer(const Answer& x) {
  big(x.total);
  number(x.points.size());
  for (const Point& point : x.points) {
    value(point.value);
    big(point.tail);
    number(point.attained ? 1 : 0);
  }
}

Reader::Reader(std::string_view bytes)
    : source_([bytes](std::span<std::byte> into) mutable {
        if (into.size() > bytes.size()) throw InvalidInput("saved or received data end too soon");
        if (!into.empty()) std::memcpy(into.data(), bytes.data(), into.size());
        bytes.remove_prefix(into.size());
      }) {}

std::uint64_t Reader::number() {
  std::uint64_t x = 0;
  source_(std::as_writable_bytes(std::span(&x, 1)));
  return x;
}

void Reader::fill(std::span<std::uint64_t> words) {
  if (number() != words.size()) throw InvalidInput("the saved state does not fit this job");
  source_(std::as_writable_bytes(words));
}

BigInt Reader::big() {
  const int sign = number() == 0 ? 1 : -1;
  const auto digits = array<std::vector<Word>>();
  return sign * from_digits(digits.data(), digits.size());
}

Value Reader::value() {
  Value sum;
  for (std::uint64_t terms = number(); terms > 0; --terms) {
    const BigInt above = big();
    const BigInt below = big();
    const BigInt radicand = big();
    sum +=
        radicand == 0 ? Value::infinity() * above : Value::root(Rational(above, below), radicand);
  }
  return sum;
}

Answer Reader::answer() {
  Answer x{big(), {}};
  x.points.resize(number());
  for (Point& point : x.points) point = {value(), big(), number() != 0};
  return x;
}

}  // namespace exactrank::engine
