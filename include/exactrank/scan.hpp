// One test for each of many outcomes, all measured on the same samples.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "exactrank/test.hpp"

namespace exactrank {

/// A matrix that stays where its owner has it.
struct Outcomes {
  std::size_t count = 0;
  /// This has a row for each sample, with its group and block, or with the covariate. Its own
  /// outcome is not used.
  Study samples{};
  /// Writes one outcome's value for each sample, NaN where it is missing. It is called on several
  /// threads at once, and may be called again for the same outcome. If it throws `InvalidInput`,
  /// that is the outcome's error.
  std::function<void(std::size_t outcome, std::span<double> values)> read{};
  struct Stored {
    double value;
    std::uint32_t sample;
  };
  /// A sparse matrix may give this too. It fills an empty vector with the outcome's stored values,
  /// with each sample at most once, and the others are 0.
  std::function<void(std::size_t outcome, std::vector<Stored>& stored)> read_stored{};

  /// Sets both ways to read, from the sparse one.
  void set_sparse(decltype(read_stored) reader);
  /// Returns the outcomes of these samples, in this order. There are `all` samples now.
  [[nodiscard]] Outcomes of_samples(std::span<const std::size_t> kept, std::size_t all) const;

  /// Takes a row for each outcome, with each sample's group and block counted from 0. For a
  /// correlation, the groups' numbers are the covariate.
  static Outcomes from_rows(std::vector<std::vector<double>> rows,
                            const std::vector<std::size_t>& groups,
                            const std::vector<std::size_t>& blocks = {});
};

enum class ScanAdjustment { benjamini_hochberg, benjamini_yekutieli, holm, bonferroni, none };

/// The fields that `TestOptions` has too mean the same. A scan takes no checkpoint.
struct ScanOptions : Options {
  std::optional<Alternative> alternative{};
  int peak = 0;
  ScanAdjustment adjust = ScanAdjustment::benjamini_hochberg;
  std::optional<int> digits{};
  std::vector<std::string> labels{};
  TwoSided two_sided = TwoSided::distance;
  Zeros zeros = Zeros::pratt;
  /// Test each group against all the others together, and adjust each group's p-values separately.
  bool each_against_rest = false;
  /// Test each of the other groups against the first, likewise.
  bool each_against_control = false;
  /// The values are ln(1 + x), and fold changes are to be of x.
  bool log1p = false;
};

/// Each vector has an entry for each outcome. A number that does not apply is NaN.
struct Scan {
  Statistic statistic{};
  Alternative alternative{};
  std::string hypothesis{};
  std::vector<std::string> labels{};  ///< of the groups
  std::string effect_name{};

  std::vector<double> value{};
  std::vector<double> p{};
  std::vector<double> log10_p{};
  std::vector<Method> method{};      ///< `automatic` if the outcome was not tested
  std::vector<BigInt> tail_count{};  ///< with `total`; 0 unless the method is exact
  std::vector<BigInt> total{};
  std::vector<double> relative_error{};
  std::vector<double> asymptotic_p{};
  std::vector<double> adjusted_p{};  ///< among the outcomes that were tested
  std::vector<double> log10_adjusted_p{};
  std::vector<double> effect{};
  std::vector<int> highest{};  ///< the group whose values tend highest; −1 if no one group's do

  std::vector<std::vector<int>> sizes{};        ///< `sizes[group][outcome]`: the values used
  std::map<std::size_t, std::string> errors{};  ///< why these outcomes were not tested
  std::vector<std::string> notes{};

  std::vector<char> error_estimated{};  ///< as in `Tail`

  /// If each group is tested by itself, these are those groups, and `labels` are "group" and either
  /// "rest" or the control's. Every outcome then has an entry for each of these in turn.
  std::vector<std::string> singled_out{};
  /// Only then are these filled in. They are log₂ of the ratio of the two sides' means, and each
  /// side's share of values that are not 0.
  std::vector<double> log2_fold_change{};
  std::vector<double> expressed{};
  std::vector<double> expressed_in_others{};
};

/// Only the adjusted p of an outcome depends on the other outcomes.
Scan scan(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options = {});
/// From a sample of the outcomes. The method is the one that most of those take.
Plan plan_scan(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options = {});

}  // namespace exactrank
