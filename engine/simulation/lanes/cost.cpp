// The operations of simulating in lanes, for one allocation.
#include <cmath>

#include "engine/runtime/cost.hpp"
#include "engine/simulation/lanes/lane_statistic.hpp"

namespace exactrank::engine {

namespace {

/// The runs that shuffles deal whole.
struct LongRuns {
  explicit LongRuns(const Layout& layout) {
    constexpr Price drawing_a_count{35, 4};  // It grows with the count's deviation.
    constexpr double copying_a_count = 2;    // A block's last long run takes what is left.
    const auto groups = static_cast<double>(layout.groups());
    const int least = least_long_run(layout);
    for (const Block& block : layout.blocks) {
      bool first = true;
      for (const auto& [score, length] : block.listed) {
        if (length < least) continue;
        values += 1.0 * block.repeat * length;
        operations += block.repeat * (groups - 1) *
                      (first ? copying_a_count : drawing_a_count(std::sqrt(length / groups)));
        first = false;
      }
    }
  }

  double values = 0;
  double operations = 0;
};

}  // namespace

LaneOperations::LaneOperations(const Kernel& kernel) {
  constexpr double weighted_term = 0.3;
  constexpr Price largest_pair{1, 0.8};       // It grows with the pairs.
  constexpr Price any_key{8, 1};              // It grows with the summary's coordinates.
  constexpr Price drawing_a_value{0.8, 0.1};  // It grows with the groups.
  constexpr double swapping_a_label = 2;
  constexpr Price counting_order{1, 1.5};   // It grows with the depth of the tree of groups.
  constexpr double passing_a_value = 0.01;  // A move passes some of them, in vectors.
  constexpr double place_bytes = 40;
  constexpr double summing_a_score = 0.8;
  constexpr double swapping_scores = 6;
  constexpr double placing_a_value = 0.3;
  constexpr double placing_a_run = 5;
  constexpr Price swapping_places{10, 5};  // It grows with the depth of the tree of runs.
  constexpr double counting_a_value = 0.1;
  constexpr double counting_a_run = 0.4;
  constexpr double pair_in_run = 0.25;
  constexpr double pair_in_form = 0.2;
  constexpr double swap_set_up = 4;
  constexpr Price swap_in_group{1, 0.2};  // This too grows with that depth.
  constexpr double swap_in_pair = 0.6;
  constexpr double swap_in_form = 0.9;
  constexpr double summing_a_limb = 1;
  constexpr Price risk_form{5, 1};  // It grows with the links, times the groups.
  constexpr double group_at_risk = 0.4;
  constexpr double link_at_risk = 0.2;
  constexpr double dealing_at_risk = 15;
  constexpr Price swapping_at_risk{3, 1.2};  // For each group, it grows with the depth of the tree.
  constexpr double term_of_path = 0.4;
  constexpr double whole_term = 8;
  const Kernel::Traits& traits = kernel.traits();
  const auto groups = static_cast<double>(kernel.layout().groups());
  const auto values = static_cast<double>(kernel.layout().observations());
  const double pairs = groups * (groups - 1) / 2;
  double runs = 0;
  for (const Block& block : kernel.layout().blocks)
    runs += static_cast<double>(block.repeat) * static_cast<double>(block.run_count());
  const LongRuns long_runs(kernel.layout());
  const double drawing =
      shuffles_by_swaps(kernel.layout()) ? swapping_a_label : drawing_a_value(groups);
  const auto set_loading = [&](double each_value, double besides) {
    load = each_value * values + besides;
    shuffle = (drawing + each_value) * (values - long_runs.values) + long_runs.operations + besides;
  };
  statistic =
      traits.weighted_sums
          ? weighted_term * (groups + static_cast<double>(traits.weighted_sums->contrasts.size()))
      : traits.quadratic_form
          ? weighted_term *
                (groups * static_cast<double>(traits.summary.part_count()) + pairs + groups)
      : traits.pair_maximum
          ? largest_pair(pairs)
          : any_key(static_cast<double>(Dealer(kernel.layout(), traits.summary).dimension())) +
                traits.key_operations;
  bytes = values * (sizeof(Ints) + place_bytes);
  if (const Form* trend = traits.summary.trend()) {
    const bool of_order = trend->levels().empty();
    set_loading(counting_order(of_order ? std::log2(groups) : 0), statistic);
    swap = swapping_scores + (of_order ? passing_a_value * values : 0);
    return;
  }
  if (traits.summary.kind == SummaryKind::rank_sums || traits.summary.limbs != nullptr) {
    set_loading(summing_a_score, statistic);
    if (traits.summary.limbs != nullptr)
      key = summing_a_limb * static_cast<double>(traits.summary.limbs->size()) * values;
    swap = swapping_scores;
    return;
  }
  if (const auto& sets = traits.summary.risk_sets) {
    statistic = risk_form(pairs * groups);
    set_loading(counting_a_value * groups,
                runs * (group_at_risk * groups + link_at_risk * pairs) + statistic);
    swap = groups * swapping_at_risk(std::log2(runs)) + 2 * link_at_risk * pairs;
    key = runs * (dealing_at_risk + pairs + 2 * groups * static_cast<double>(sets->limbs()));
    bytes += 2 * runs * groups * sizeof(Reals);
    return;
  }
  if (const auto& path = traits.summary.path) {
    statistic = 1;
    set_loading(counting_a_value * groups, term_of_path * runs * groups + statistic);
    swap = swap_set_up + counting_a_value * runs +
           2 * term_of_path * groups * (path->of_cells() ? 2 : runs / 3);
    key = whole_term * runs * groups;
    bytes += runs * (2 * groups * sizeof(Ints) + sizeof(Reals));
    return;
  }
  if (traits.summary.kind == SummaryKind::placements) {
    set_loading(placing_a_value, placing_a_run * runs + statistic);
    swap = swapping_places(std::log2(runs));
    bytes += 4 * runs * 5 * sizeof(Reals);
    return;
  }
  const auto forms = static_cast<double>(traits.summary.forms.size());
  const double per_pair = kernel.layout().tied() && traits.pair_maximum ? 2 : 1;
  set_loading(counting_a_value * groups,
              runs * (counting_a_run * groups + pair_in_run * per_pair * pairs) +
                  pair_in_form * pairs * forms + statistic);
  const double followed = traits.pair_maximum ? 2 : groups;
  swap = swap_set_up + followed * swap_in_group(std::log2(runs)) +
         (traits.pair_maximum ? swap_in_pair * per_pair : swap_in_form * groups * forms);
  bytes += 4 * pairs * sizeof(Reals) + 2 * runs * groups * sizeof(Ints);
}

}  // namespace exactrank::engine
