// From observations to a test or a multiple comparison.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "exactrank/distribution.hpp"
#include "exactrank/study.hpp"

namespace exactrank {

enum class Adjustment {
  bonferroni,
  holm,
  automatic,  ///< Bonferroni's for mann-whitney-pairs, and Holm's for signed-rank-pairs
};
enum class TwoSided {
  distance,  ///< as far from the mean as was observed, or further
  doubled,   ///< twice the smaller tail
};
/// Whether pairs that do not differ take part in the ranking, as in Pratt's rule.
enum class Zeros { pratt, drop };
enum class Better { higher, lower };

struct TestOptions : Options {
  Rational alpha = Rational(1, 20);
  std::optional<Alternative> alternative{};   ///< the statistic's default if empty
  int peak = 0;                               ///< for mack-wolfe, counted from 1
  Adjustment adjust = Adjustment::automatic;  ///< for tests of each pair by itself
  std::optional<int> digits{};                ///< round to this many significant digits first
  std::vector<std::string> labels{};  ///< If these are given, they are the names of the groups.
  /// Rank 1 and the letter a then go to the best. No statistic, p or alternative changes.
  std::optional<Better> better{};
  TwoSided two_sided = TwoSided::distance;
  Zeros zeros = Zeros::pratt;
  /// For `Groups` and `Blocks`, this is the column `Study::count`. It lists the values block by
  /// block, and group by group.
  std::vector<int> counts{};
  /// For two groups or pairs: the null hypothesis is that the first exceeds the second by this.
  Rational null_shift = 0;
  /// This is the column `Study::censored`, in the order of `counts`.
  std::vector<bool> censored{};
  Variance variance = Variance::usual;
};

/// A time on a Kaplan-Meier curve.
struct SurvivalStep {
  double time = 0;
  std::size_t at_risk = 0;
  std::size_t events = 0;
  std::size_t censored = 0;
  double surviving = 1;  ///< the estimated share that outlives this time
};

struct GroupSummary {
  std::string label{};
  std::size_t size = 0;
  std::size_t dropped = 0;
  double median = 0;
  double mean = 0;
  double mean_rank = 0;  ///< within blocks, for two-way data
  /// Groups that share a letter do not differ. Only comparisons of all pairs have them.
  std::string letters{};
  double lower_quartile = 0;  ///< The quartiles are R's type 7.
  double upper_quartile = 0;
  /// A test of times gives the curve, and reads the median and quartiles from it. One that is not
  /// reached is infinite. The mean is NaN if any time is censored.
  std::vector<SurvivalStep> survival{};
  std::size_t censored = 0;
  std::string factor{};  ///< This is what the data call the groups' column, if anything.
  /// If `size` counts subjects, they gave so many values. The median, mean and quartiles are then
  /// of the subjects' own medians or means, except for times.
  std::size_t values = 0;
  std::vector<std::size_t> counts{};  ///< A test of categories gives the number in each.

  [[nodiscard]] std::size_t events() const { return (values > 0 ? values : size) - censored; }
};

/// The chance that a value of group b exceeds one of group a in the same block, with a tie counting
/// a half. Its interval is approximate. It is NaN if the test beside it is of something else, and
/// disagrees.
struct Superiority {
  double estimate = 0.5;
  double low = 0;
  double high = 1;
};

/// The chance that all the intervals of a comparison's shifts hold, and how that was found.
struct Coverage {
  double confidence = 1;
  Method method = Method::exact;
  bool simultaneous = true;  ///< If they follow Holm's steps, the confidence is each one's own.
};

/// Signed quantities are group `b` minus group `a`. The tail is adjusted for multiplicity.
struct PairResult : Tail {
  std::size_t a = 0;
  std::size_t b = 0;
  double value = 0;
  bool reject = false;
  std::optional<double> asymptotic_p{};
  std::optional<double> bonferroni_p{};  ///< from the large-sample law of the pair alone
  /// The median of the differences, or for normal theory the difference of the means. It lies from
  /// `low` to `high`, and an unbounded end is infinite. A test that ranks all groups together gives
  /// no ends.
  std::optional<double> estimate{};
  std::optional<double> low{};
  std::optional<double> high{};
  /// Of the pair alone: its permutation p if it is ranked by itself, and else its large-sample p.
  std::optional<double> unadjusted_p{};
  std::optional<double> holm_p{};  ///< as `bonferroni_p`
  std::optional<Superiority> superiority{};
  /// If the pair is rejected but the test that checks it disagrees, this is that test's tail.
  std::optional<Tail> doubt{};
  bool low_included = true;
  bool high_included = true;
  /// For signed ranks, the interval is about this median of Walsh's averages.
  std::optional<double> pseudomedian{};
  /// If all groups are ranked together, the pair is rejected when its mean ranks are so far apart.
  std::optional<double> critical_distance{};
  std::optional<double> rank_difference{};

  /// Whether the data show that the two groups differ.
  [[nodiscard]] bool differs() const { return reject && !doubt; }
};

/// A directed statement that the data support. It names two groups, or else has a direction.
struct Claim {
  /// It is "location", "mean", "spread", "times" or "correlation"; or "share", which is that of the
  /// second of two categories.
  std::string about{};
  std::optional<std::size_t> higher{};
  std::optional<std::size_t> lower{};
  std::optional<Alternative> direction{};
};

/// A test has rejected, but a second one, which allows for more, does not show how groups differ.
struct Doubt {
  std::string reason{};  ///< It names that test, if there is a tail to go with it.
  std::optional<Tail> tail{};
};

/// Hodges and Lehmann's estimate of the first group less the second. An unbounded end is infinite.
struct Shift {
  double estimate = 0;
  double low = 0;
  double high = 0;
  double confidence = 1;          ///< With ties, the interval covers at least this often.
  Method method = Method::exact;  ///< This found the ends.
  bool low_included = true;       ///< The test does not reject the end itself.
  bool high_included = true;
};

/// A rank correlation. Its interval is approximate.
struct Correlation {
  double estimate = 0;
  double low = -1;
  double high = 1;
};

/// An effect size or a companion statistic.
struct Measure {
  std::string name{};
  double value = 0;
};

/// An effect with an interval at the test's level, which leaves out no effect just if the test
/// rejects.
struct EffectInterval {
  std::string name{};
  double estimate = 0;
  double low = 0;
  double high = 0;
  Method method = Method::asymptotic;
};

struct Category {
  double value = 0;
  std::string name{};
};

/// A count in a table that is further from what is expected than chance allows, among all the
/// cells.
struct Cell {
  std::size_t group = 0;
  std::size_t category = 0;
  double expected = 0;
  double adjusted_p = 1;
};

struct AnovaRow {
  std::string source{};
  double sum_of_squares = 0;
  double df = 0;
  std::optional<double> f{};
  std::optional<double> p{};
};

struct TestResult : Tail {
  Statistic statistic{};
  Alternative alternative{};
  Rational alpha = 0;
  std::string hypothesis{};  ///< the alternative, in words

  Design design{};  ///< as observed, ties included
  std::vector<GroupSummary> groups{};
  std::size_t tied_runs = 0;
  std::size_t tied_values = 0;

  double value = 0;
  std::optional<double> asymptotic_p{};
  bool reject = false;
  /// The test rejects from `critical` upwards and from `lower_critical` downwards. A two-sided test
  /// that has both gives each their joint level.
  std::optional<Critical> critical{};
  std::optional<Critical> lower_critical{};

  std::vector<PairResult> pairs{};
  std::vector<Measure> measures{};
  std::vector<std::size_t> peaks{};  ///< indices of the groups estimated as the umbrella's peak
  std::vector<AnovaRow> anova{};
  std::vector<std::string> notes{};
  std::optional<Better> better{};
  /// This is for mann-whitney, signed-rank and van-elteren. It is empty if the values are graded or
  /// infinite, or if every shift is rejected.
  std::optional<Shift> shift{};
  std::optional<Superiority> superiority{};  ///< of the second group, in a rank test of two
  std::optional<Coverage> coverage{};
  Rational null_shift = 0;
  /// If no result could have reached alpha: the smallest p there could have been, where it is
  /// known.
  std::optional<double> smallest_p{};
  /// And then the fewest values in each group, or blocks, that could reach it without ties.
  std::optional<int> sufficient_size{};
  /// The one-sided alternative that was tested, or else the one that the data lean to, if any.
  std::optional<Alternative> direction{};
  std::string directed_hypothesis{};       ///< That alternative in words, or else `hypothesis`.
  std::optional<Adjustment> adjustment{};  ///< for tests of each pair by itself
  std::optional<Correlation> correlation{};
  /// The finding and the sentence say no more than these, and `reject`, allow.
  std::vector<Claim> claims{};
  std::optional<Doubt> doubt{};
  /// These groups lie at the ends, within strata if there are any. They only describe the data.
  std::optional<std::size_t> highest{};
  std::optional<std::size_t> lowest{};
  std::string outcome{};  ///< This is what the data call the values, if anything.
  std::vector<Category> categories{};
  std::vector<Cell> cells{};
  /// Two groups and two categories have `odds_ratio` and `risk_difference`. They are of the second
  /// category, in the second group against the first.
  std::vector<EffectInterval> intervals{};
  /// A statistic of the path is not searched for its critical value, unless its tables are few.
  bool has_critical = true;

  /// Whether any values are tied, or any pairs do not differ.
  [[nodiscard]] bool tied() const {
    const auto* paired = design.as<Design::Paired>();
    return tied_runs > 0 || (paired != nullptr && paired->zeros > 0);
  }
};

TestResult test(Statistic statistic, const Study& study, const TestOptions& options = {});
Plan plan_test(Statistic statistic, const Study& study, const TestOptions& options = {});

/// Returns only a test's value, tail, decision and notes, as `test` would give them. It returns
/// nothing for a comparison of pairs, or if p would take more than about ten milliseconds.
std::optional<TestResult> test_briefly(Statistic statistic, const Study& study,
                                       const TestOptions& options = {});

/// These stand for `Study::of` their data.
TestResult test(Statistic statistic, const Groups& groups, const TestOptions& options = {});
TestResult test(Statistic statistic, const Blocks& blocks, const TestOptions& options = {});
Plan plan_test(Statistic statistic, const Groups& groups, const TestOptions& options = {});
Plan plan_test(Statistic statistic, const Blocks& blocks, const TestOptions& options = {});

}  // namespace exactrank
