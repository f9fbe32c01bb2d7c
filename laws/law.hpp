// Continuous laws, by their upper tails. Tails are computed directly and on a log scale, so they
// keep about eight digits however small they are.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace exactrank::laws {

class Law {
 public:
  /// `centre` and `spread` say roughly where the law lies.
  Law(std::function<double(double)> log_tail, double centre, double spread)
      : log_tail_(std::move(log_tail)), centre_(centre), spread_(spread) {}

  /// ln P(T ≥ x)
  [[nodiscard]] double log_tail(double x) const;
  [[nodiscard]] double tail(double x) const { return std::exp(log_tail(x)); }
  /// The x whose tail has this logarithm.
  [[nodiscard]] double critical(double log_alpha) const;

 private:
  std::function<double(double)> log_tail_;
  double centre_;
  double spread_;
};

using LawPointer = std::shared_ptr<const Law>;

/// If `folded`, the law of mean + |T − mean|.
LawPointer normal_law(double mean, double variance, bool folded);
/// Student's t, or |t| if `folded`.
LawPointer student_law(double df, bool folded);
LawPointer chi_square_law(double df);
/// Z·|Z| for a standard normal Z.
LawPointer signed_square_law();
/// The largest gap between two distribution functions, where `variance` is 1/m + 1/n.
LawPointer kolmogorov_law(double variance, bool two_sided);
/// Σ χ²/(j(j + 1)), over independent variables with so many degrees of freedom.
LawPointer anderson_darling_law(double df);
LawPointer f_law(double numerator_df, double denominator_df);
/// The "tail" is `tests` times the two-sided tail of Student's t, at most 1.
LawPointer bonferroni_t_law(double tests, double df);

/// `scale` times the range of `count` standard normals.
LawPointer range_law(int count, double scale);
/// The law over an independent √(χ²/df). It is that of a maximum of normals, on about their scale.
LawPointer studentized_law(const LawPointer& law, double df);
/// The largest (Z_u − Z_1)/√(v_u + v_1) over u ≥ 2, or of its size, where Z_j has the variance v_j.
LawPointer dunnett_law(const std::vector<double>& variances, bool two_sided);

// In the rest, Z_j is normal with variance 1/sizes[j].

/// `scale` times the largest Z_u − Z_1 over u ≥ 2, or the largest size of that.
LawPointer control_law(const std::vector<int>& sizes, double scale, bool two_sided = false);
/// The largest (Z_v − Z_u)/√((1/n_u + 1/n_v)/2) over u < v.
LawPointer hayter_law(const std::vector<int>& sizes);
/// The largest |Z_v − Z_u|/√(1/n_u + 1/n_v).
LawPointer all_pairs_law(const std::vector<int>& sizes);
/// Says so, if for these sizes the last, or `hayter_law` if not `two_sided`, gives the law for
/// equal ones instead.
std::string stand_in_note(const std::vector<int>& sizes, bool two_sided);

/// For unequal sizes the work grows about fivefold with each group, and takes a second at these.
constexpr std::size_t most_unequal_groups(bool two_sided) { return two_sided ? 8 : 9; }

inline bool is_by_faces(const std::vector<int>& sizes, bool two_sided) {
  return sizes.size() <= most_unequal_groups(two_sided) &&
         std::ranges::min(sizes) < std::ranges::max(sizes);
}

/// Returns the function from d ≥ 0 to ln P(maximum ≥ d), for the maximum of
/// (Z_v − Z_u)/√((1/n_u + 1/n_v)/2) over u < v; or over u ≠ v, if `two_sided`.
std::function<double(double)> unequal_pairs_log_tail(const std::vector<int>& sizes, bool two_sided);

}  // namespace exactrank::laws
