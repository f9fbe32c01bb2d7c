#include "engine/model/path.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "engine/arithmetic/logarithms.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

/// Returns the least common multiple of the denominators, or else a divisor of it above 2^128.
BigInt common_denominator(std::span<const Path::Fraction> fractions) {
  BigInt multiple = 1;
  for (const auto [above, below] : fractions) {
    if (bit_length(multiple) <= 128)
      multiple = lcm(multiple, BigInt(below / std::gcd(above, below)));
  }
  return multiple;
}

}  // namespace

Path::Path(const Block& block, Kind kind, Excess excess)
    : kind_(kind), excess_(excess), sizes_(block.sizes), lengths_(block.run_lengths()) {
  for (const int length : lengths_) below_.push_back(below_.back() + length);
}

Path Path::of_logarithms(const Block& block, bool of_factorials) {
  constexpr int largest_cell = 5'000'000;
  Path path(block, Kind::logarithms, {1, 0});
  const int most = std::min(std::ranges::max(path.sizes_), std::ranges::max(path.lengths_));
  if (most > largest_cell)
    throw LimitExceeded("this test takes at most 5,000,000 in a cell; use chi-square");
  const double all = block.size() + 2;
  path.fraction_bits_ =
      std::min(most_fraction_bits, total_bits - 1 - std::ilogb(all * std::log(all)));
  path.of_count_ = fixed_logarithms(most, path.fraction_bits_);
  for (int n = 0; n <= most; ++n) {
    SignedWide& own = path.of_count_[n];
    own = of_factorials && n > 0 ? path.of_count_[n - 1] + own : n * own;
    path.near_of_count_.push_back(to_near(own));
  }
  path.transform(Rational(1, BigInt(1) << path.fraction_bits_));
  return path;
}

Path Path::of_squares(const Block& block, Excess excess, std::span<const Fraction> run_weights,
                      double highest) {
  Path path(block, Kind::squares, excess);
  std::vector<Fraction> group_weights;
  for (const int size : path.sizes_) group_weights.push_back({1, size});
  const int room = total_bits - 1 - std::ilogb(highest + 1);
  BigInt of_runs = common_denominator(run_weights);
  BigInt of_groups = common_denominator(group_weights);
  const bool is_whole = static_cast<int>(bit_length(of_runs * of_groups)) <= room;
  if (!is_whole) {
    of_runs = BigInt(1) << room;
    of_groups = 1;
  }
  const auto take = [&](std::span<const Fraction> fractions, const BigInt& scale) {
    const auto near_scale = static_cast<double>(scale);
    for (const auto [above, below] : fractions) {
      path.weights_.push_back(near_scale * static_cast<double>(above) / static_cast<double>(below));
      if (is_whole) path.whole_weights_.push_back(static_cast<SignedWide>(scale * above / below));
    }
  };
  take(run_weights, of_runs);
  take(group_weights, of_groups);
  path.transform(Rational(1, of_runs * of_groups));
  return path;
}

Path Path::of_largest(const Block& block, std::size_t first_group) {
  Path path(block, Kind::largest, {1, 1});
  path.weights_.assign(path.lengths_.size() + path.sizes_.size(), 1);
  std::fill_n(path.weights_.begin() + std::ssize(path.lengths_), first_group, 0);
  return path;
}

// A sum of logarithms has at most N·log₂N primes. A rounded square has five roundings, and loses
// its fraction.
SignedWide Path::doubt(SignedWide sum) const {
  if (kind_ == Kind::logarithms) return 4 * SignedWide{32} * below_.back();
  if (kind_ == Kind::largest || !whole_weights_.empty()) return 0;
  return (sum >> 49) + 2 * static_cast<SignedWide>(sizes_.size() * lengths_.size());
}

SignedWide Path::sum_of_logarithms(const Counts& counts) const {
  SignedWide sum = 0;
  for (const int n : counts) sum += n * fixed_logarithm(n, fraction_bits_);
  return sum;
}

void Path::write(SignedWide total, std::int64_t* summary) const {
  summary[0] = static_cast<std::int64_t>(total >> low_bits());
  summary[1] = static_cast<std::int64_t>(total & ((SignedWide{1} << low_bits()) - 1));
}

void Path::add(std::int64_t* summary, SignedWide term) const {
  write(is_maximum() ? std::max(total_of(summary), term) : total_of(summary) + term, summary);
}

void Path::deal(std::int64_t* summary, std::size_t run, std::span<const int> dealt,
                std::span<const int> remaining) const {
  for (std::size_t j = 0; j < sizes_.size(); ++j)
    add(summary, term(run, j, dealt[j], sizes_[j] - remaining[j]));
}

void Path::deal_rest(std::int64_t* summary, std::size_t run, std::size_t group) const {
  for (; run < lengths_.size(); ++run) {
    for (std::size_t j = 0; j < sizes_.size(); ++j) {
      add(summary, j == group ? term(run, j, lengths_[run], sizes_[j] - below_.back() + below_[run])
                              : term(run, j, 0, sizes_[j]));
    }
  }
}

// A run's score is the number of values below it, less the number above.
std::size_t Path::run_of(std::int64_t score) const {
  const std::int64_t middle = (score + below_.back() - 1) / 2;
  if (std::ssize(lengths_) == below_.back()) return middle;
  return std::ranges::upper_bound(below_, middle) - below_.begin() - 1;
}

void Path::transform(const Rational& factor, const Rational& shift) {
  near_unit_ = to_double(unit_ *= factor);
  near_zero_ = to_double(zero_ = zero_ * factor + shift);
}

SignedWide Path::least_reaching(const Value& x) const {
  const BigInt beyond = BigInt(1) << (total_bits + 1);
  if (x.is_infinite()) return x < Value() ? 0 : static_cast<SignedWide>(beyond);
  const BigInt least = -((Value(zero_) - x) * (1 / unit_)).floor();
  return static_cast<SignedWide>(std::clamp(least, BigInt(0), beyond));
}

}  // namespace exactrank::engine
