#include <cmath>
#include <string>

#include "engine/arithmetic/numbers.hpp"
#include "engine/runtime/bytes.hpp"
#include "tests/support/catch.hpp"

namespace exactrank::testing {

TEST_CASE("decimals and fractions are read literally", "[values]") {
  CHECK(parse_rational("0.05") == Rational(1, 20));
  CHECK(parse_rational("-5e-2") == Rational(-1, 20));
  CHECK(parse_rational("010/+4") == Rational(5, 2));
  CHECK(decimal_rational(0.1) == Rational(1, 10));
  for (const char* bad : {"", ".", "1/0", "0x10", "1e", "1e99999999999", "1,5", "nan", "1/2/3"}) {
    CHECK_THROWS_AS(parse_rational(bad), InvalidInput);
  }
}

TEST_CASE("sums of roots are equal only as real numbers", "[values]") {
  CHECK(Value::root(1, 2) + Value::root(1, 8) == Value::root(1, 18));
  CHECK(Value::root(2, {1, 3}) == Value::root({1, 3}, 12));
  CHECK(Value::root(3, {4, 9}).rational() == Rational(2));
  CHECK((Value::root(1, 50) - Value::root(5, 2)).terms().empty());
  CHECK(Value::root(0, {1, 3}).terms().empty());

  // By concavity these differ, in about the 47th digit.
  const BigInt n = pow(BigInt(10), 30);
  CHECK(Value::root(1, n + 1) + Value::root(1, n + 3) < Value::root(2, n + 2));
  CHECK(Value::root(-1, 2).floor() == -2);
  CHECK(Value::root(1, 2).to_double() == std::sqrt(2.0));
}

TEST_CASE("ratios of huge counts keep their digits", "[values]") {
  const BigInt huge = pow(BigInt(10), 400);
  CHECK(engine::ratio(huge, 3 * huge) == 1.0 / 3);
  CHECK(engine::ratio(1, huge) == 0);
  CHECK_THAT(engine::log10_ratio(1, huge), near(-400));
}

TEST_CASE("a printed value lies above the attainable value before it", "[values]") {
  CHECK(engine::decimal_between(Rational(5), Rational(28, 5), 4) == "5.6");
  CHECK(engine::decimal_between(Rational(0), Rational(2, 3), 4) == "0.6666");
  CHECK(engine::decimal_between(Rational(666'661, 1'000'000), Rational(2, 3), 4) == "0.666666");
  CHECK(engine::decimal_between(Rational(-1), Rational(-1, 3), 4) == "-0.3334");
}

TEST_CASE("infinite values of one sign are equal, and beyond all others", "[values]") {
  const Value top = Value::infinity();
  CHECK((top == top * 3 && top + Rational(5) == top && top * 0 == Value()));
  CHECK((-top < Value::root(-1'000'000, 2) && Value::root(1'000'000, 2) < top));
  CHECK((top.to_double() == HUGE_VAL && !top.rational()));
  CHECK_THROWS_AS(top - top, InvalidInput);
  std::string bytes;
  engine::Writer(bytes).value(-top);
  CHECK(engine::Reader(bytes).value() == -top);
}

}  // namespace exactrank::testing
