// Null distributions and their tails.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/design.hpp"
#include "exactrank/options.hpp"
#include "exactrank/value.hpp"

namespace exactrank {

/// The evidence behind a Monte Carlo p. From shuffles, p = (hits + 1)/(draws + 1). With no hits,
/// `high` is all that is known of p.
struct Simulation {
  std::uint64_t hits = 0;
  std::uint64_t draws = 0;
  std::uint64_t seed = 0;
  double low = 0;  ///< the interval for the true probability
  double high = 1;
  double confidence = 0.99;  ///< This is 0 if the work ran out before any could be backed.
  /// This is "shuffles", "tilting" or "tempering".
  std::string_view sampler = "shuffles";

  /// Whether the draws were led into the tail, so that the share of hits says nothing of p.
  [[nodiscard]] bool weighted() const { return sampler != "shuffles"; }
};

/// A tail probability, and how it was found.
struct Tail {
  double p = 1;
  double log10_p = 0;  ///< finite even when `p` underflows
  Method method = Method::exact;
  BigInt tail_count = 0;  ///< with `total`, unreduced; both are 0 unless the method is exact
  BigInt total = 0;
  std::optional<Simulation> simulation{};
  /// Over p: the numerical method's error, or the half-width of a simulation's interval.
  std::optional<double> relative_error{};
  bool error_estimated = false;  ///< The numerical error is a tested estimate, and not a bound.

  /// `tail_count / total`, if the method is exact.
  [[nodiscard]] std::optional<Rational> exact() const;
};

/// A critical value; its tail is the level attained.
struct Critical : Tail {
  double value = 0;
  /// `value` rounded so that comparing the statistic with this decimal is exactly the same test.
  /// A continuous law's value is rounded to the nearest.
  std::string printed{};
  std::string printed_long{};  ///< the same to ten decimals or more, where `printed` has four
};

/// Throws `InvalidInput` unless 0 < alpha < 1.
void check_alpha(const Rational& alpha);

struct Moments {
  double mean = 0;
  double variance = 0;
  std::optional<Rational> exact_mean{};  ///< given when all values are rational
  std::optional<Rational> exact_variance{};
};

/// An immutable distribution; copies share their storage. Index i is the i-th lowest value.
/// If the method is Monte Carlo, the counts are of draws.
class Distribution {
 public:
  [[nodiscard]] Method method() const;
  [[nodiscard]] const BigInt& total() const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] const Value& value(std::size_t i) const;
  [[nodiscard]] BigInt count(std::size_t i) const;
  /// The sum of the counts from i on.
  [[nodiscard]] const BigInt& tail_count(std::size_t i) const;
  /// P(T ≥ value(i)).
  [[nodiscard]] Tail tail(std::size_t i) const;

  /// P(T ≥ x) and P(T ≤ x): both include x.
  [[nodiscard]] Rational upper_tail(const Value& x) const;
  [[nodiscard]] Rational lower_tail(const Value& x) const;
  [[nodiscard]] double upper_p(const Value& x) const { return to_double(upper_tail(x)); }
  [[nodiscard]] double lower_p(const Value& x) const { return to_double(lower_tail(x)); }

  /// The smallest attainable t with P(T ≥ t) ≤ alpha, if there is one.
  [[nodiscard]] std::optional<Critical> critical(const Rational& alpha) const;
  [[nodiscard]] Moments moments() const;
  [[nodiscard]] const std::vector<std::string>& notes() const;

 private:
  struct Data;
  explicit Distribution(std::shared_ptr<const Data> data);
  friend Distribution distribution(Statistic, const Design&, const Options&);

  std::shared_ptr<const Data> data_;
};

Distribution distribution(Statistic statistic, const Design& design, const Options& options = {});
Plan plan_distribution(Statistic statistic, const Design& design, const Options& options = {});

struct PValue : Tail {
  std::optional<double> value{};  ///< the smallest attainable value ≥ x, where known

  struct Neighbour : Tail {
    double value = 0;
  };
  /// The largest attainable value below x, if it lies within the `margin` asked for.
  std::optional<Neighbour> just_below{};
  std::vector<std::string> notes{};
};

/// P(T ≥ x). Often far cheaper than the whole distribution.
PValue pvalue(Statistic statistic, const Design& design, const Rational& x,
              const Options& options = {}, const Rational& margin = 0);
Plan plan_pvalue(Statistic statistic, const Design& design, const Rational& x,
                 const Options& options = {});

/// The p that `test` would give to the value x under this alternative. For a lower tail, the
/// attainable values in the result are at or below x, and just above it.
PValue pvalue(Statistic statistic, const Design& design, const Rational& x, Alternative alternative,
              const Options& options = {}, const Rational& margin = 0);
Plan plan_pvalue(Statistic statistic, const Design& design, const Rational& x,
                 Alternative alternative, const Options& options = {});

/// Reversing the ranks reflects a statistic about this, if its lower tail is a test too.
std::optional<Rational> centre(Statistic statistic, const Design& design);
/// Such a statistic lies from the first of these to the second, whatever the ties.
std::optional<std::pair<double, double>> range_of(Statistic statistic, const Design& design);

/// The large-sample P(T ≥ x) at each x; empty if the statistic has no such law.
std::vector<double> asymptotic_tails(Statistic statistic, const Design& design,
                                     const std::vector<double>& xs);

}  // namespace exactrank
