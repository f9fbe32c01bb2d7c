// The law of a count whose weights are multiplied by ψ to its own power: the first cell of a 2 by 2
// table with the odds ratio ψ, or the discordant pairs of one kind. Its argument is always ln ψ.
#pragma once

#include <vector>

namespace exactrank::analysis {

class TiltedCount {
 public:
  /// The table is a, b over c, d.
  static TiltedCount of_first_cell(double a, double b, double c, double d);
  static TiltedCount of_successes(double successes, double failures);

  /// Returns the untilted chance of the observed count or one further on this side, which is ±1.
  [[nodiscard]] double null_tail(int side) const;
  /// This makes the observed count the mean. It is infinite at either end of the range.
  [[nodiscard]] double estimate() const;
  /// Returns the end on this side of the tilts that the one-sided test does not reject.
  [[nodiscard]] double limit(int side, double alpha) const;
  /// The same for the two-sided test that adds up the counts that are no more likely.
  [[nodiscard]] double two_sided_limit(int side, double alpha) const;

 private:
  /// Only counts near the observed one are kept, since no tilt that matters gives the others
  /// weight.
  template <class LogChance>
  TiltedCount(double least, double observed, double most, double deviation, const LogChance& of);

  [[nodiscard]] std::vector<double> chances_at(double tilt) const;
  [[nodiscard]] double tail_of(const std::vector<double>& chances, int side) const;
  [[nodiscard]] bool is_at_end(int side) const;

  std::vector<double> log_chances_;
  std::size_t observed_ = 0;
};

}  // namespace exactrank::analysis
