// The peak is estimated as the group q with the largest d_q/√(n_q(N − n_q)), where d_q is twice its
// centred rank sum. The statistic is A_q standardised, averaged over the groups that share the
// lead. The summary is the k rank sums, then the k umbrella forms.
#include <algorithm>
#include <cmath>
#include <compare>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

class UnknownPeakKernel final : public RankKernel {
 public:
  explicit UnknownPeakKernel(const CheckedDesign& design)
      : RankKernel(design.layout), groups_(design.groups()) {
    std::vector<Form>& forms = traits_.summary.forms;
    traits_.summary.kind = engine::SummaryKind::forms;
    for (std::size_t q = 0; q < groups_; ++q) {
      Counts unit(groups_);
      unit[q] = 1;
      forms.push_back(Form::of_rank_sums(unit));
      spreads_.push_back(forms.back().reach(design.sizes()));
      lead_scales_.push_back(1 / std::sqrt(spreads_.back()));
      traits_.leads.all.push_back({q, lead_scales_.back()});
    }
    traits_.key_count = 0;
    for (int q = 0; q < design.groups(); ++q) {
      forms.push_back(umbrella_form(design.groups(), q));
      inverse_variances_.push_back(1 / (4 * umbrella_variance(design.sizes(), q)));
      umbrella_scales_.push_back(std::sqrt(to_double(inverse_variances_.back())));
      const auto reach = static_cast<double>(forms.back().reach(design.sizes()));
      traits_.highest = std::max(traits_.highest, reach * umbrella_scales_.back());
      traits_.key_count += reach * reach / 4 + 1;
    }
    traits_.lowest = -traits_.highest;
    traits_.key_size = groups_;
    traits_.key_operations = 5.0 * design.groups();
  }

  /// The key has the umbrella form of each leading group.
  void key(Summary summary, Coordinate* key) const override {
    std::size_t leader = 0;
    key[0] = summary[groups_];
    for (std::size_t q = 1; q < groups_; ++q) {
      const auto order = compare_leads(summary, q, leader);
      if (std::is_gt(order)) {
        std::fill_n(key, q, not_a_peak);
        leader = q;
      }
      key[q] = std::is_lt(order) ? not_a_peak : summary[groups_ + q];
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    Value sum;
    int peaks = 0;
    for (std::size_t q = 0; q < groups_; ++q) {
      if (key[q] == not_a_peak) continue;
      sum += Value::root(key[q], inverse_variances_[q]);
      ++peaks;
    }
    return sum * Rational(1, peaks);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i, keys += groups_) {
      double sum = 0;
      double peaks = 0;
      for (std::size_t q = 0; q < groups_; ++q) {
        if (keys[q] == not_a_peak) continue;
        sum += static_cast<double>(keys[q]) * umbrella_scales_[q];
        peaks += 1;
      }
      values[i] = sum / peaks;
    }
  }

  // With r values left in all, d_q can still move by r_q(r − r_q). A group that cannot catch the
  // leader is out, and if those still in are of one size, only their differences matter.
  void forget(std::span<Coordinate> summary, std::span<const int> remaining) const override {
    Coordinate left = 0;
    for (const int count : remaining) left += count;
    const auto bound = [&](std::size_t q, Coordinate side) {
      return static_cast<double>(summary[q] + side * remaining[q] * (left - remaining[q])) *
             lead_scales_[q];
    };
    double assured = -HUGE_VAL;
    for (std::size_t q = 0; q < groups_; ++q) assured = std::max(assured, bound(q, -1));

    std::size_t first_in = groups_;
    bool one_size = true;
    for (std::size_t q = 0; q < groups_; ++q) {
      if (bound(q, 1) < assured - 1e-6) {
        summary[q] = out_of_the_race;
        summary[groups_ + q] = 0;
      } else {
        first_in = std::min(first_in, q);
        one_size &= spreads_[q] == spreads_[first_in];
      }
    }
    const Coordinate origin = one_size ? summary[first_in] : 0;
    for (Coordinate& sum : summary.first(groups_)) sum -= sum == out_of_the_race ? 0 : origin;
  }

  [[nodiscard]] std::vector<std::size_t> peaks(Summary summary) const override {
    std::vector<Coordinate> own_key(groups_);
    key(summary, own_key.data());
    std::vector<std::size_t> leaders;
    for (std::size_t q = 0; q < groups_; ++q) {
      if (own_key[q] != not_a_peak) leaders.push_back(q);
    }
    return leaders;
  }

 private:
  static constexpr Coordinate not_a_peak = std::numeric_limits<Coordinate>::min();
  static constexpr Coordinate out_of_the_race = -1'000'000'000;

  [[nodiscard]] std::strong_ordering compare_leads(Summary sums, std::size_t p,
                                                   std::size_t q) const {
    if (spreads_[p] == spreads_[q] || sums[p] == 0 || sums[q] == 0) return sums[p] <=> sums[q];
    const double gap = static_cast<double>(sums[p]) * lead_scales_[p] -
                       static_cast<double>(sums[q]) * lead_scales_[q];
    if (std::abs(gap) > 1e-6)
      return gap > 0 ? std::strong_ordering::greater : std::strong_ordering::less;
    const BigInt own = BigInt(sums[p]) * std::abs(sums[p]) * spreads_[q];
    return own.compare(BigInt(sums[q]) * std::abs(sums[q]) * spreads_[p]) <=> 0;
  }

  std::size_t groups_;
  std::vector<Coordinate> spreads_;  ///< n_q(N − n_q)
  std::vector<double> lead_scales_;
  std::vector<Rational> inverse_variances_;  ///< of the umbrella forms
  std::vector<double> umbrella_scales_;
};

}  // namespace

Definition mack_wolfe_unknown() {
  using enum Alternative;
  return {
      .info = {.name = "mack-wolfe-unknown",
               .title = "Mack-Wolfe (peak unknown)",
               .symbol = "A*",
               .purpose = "Do values rise to some peak, then fall?",
               .alternatives = {greater, less},
               .definition = "A* is Mack and Wolfe's count in standard units, at the group whose "
                             "standardised rank sum is largest."},
      .hypotheses = {.greater = "values tend to be higher in the groups nearer to some peak",
                     .less = "values tend to be lower in the groups nearer to some valley"},
      .size_order = SizeOrder::reversible,
      .most_groups = 50,
      .kernel = [](const CheckedDesign& design) -> KernelPointer {
        return std::make_shared<UnknownPeakKernel>(design);
      },
  };
}

}  // namespace exactrank::kernels
