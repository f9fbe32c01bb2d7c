// The prices here were fitted to profiles of 22 designs.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/exact/interpolation/evaluator.hpp"
#include "engine/exact/interpolation/interpolation.hpp"
#include "engine/exact/interpolation/tile.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/model/layout.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// The vectors over `choices` values for the groups from `first` to before `end`, which ascend
/// among those of one size. `repeats` is 1 to count those with equal entries in full, and 0 for a
/// volume.
double sorted_vectors(const Counts& sizes, int first, int end, double choices, double repeats) {
  double count = 1;
  for (int j = first, alike = 0; j < end; ++j) {
    alike = j > first && sizes[j] == sizes[j - 1] ? alike + 1 : 0;
    count *= (choices + repeats * alike) / (alike + 1);
  }
  return count;
}

/// ln of the volume in sums for each unit of volume in Σ (s_j − mean_j)²/n_j.
double log_stretch(const Counts& sizes) {
  double sum = -std::log(std::reduce(sizes.begin(), sizes.end()));
  for (const int size : sizes) sum += std::log(size);
  return sum / 2;
}

double stored_cells(const Scheme& scheme) {
  const Counts& sizes = scheme.sizes();
  const double dilation = dilation_of(scheme.layout);
  const double half = (scheme.groups() - 1) / 2.0;
  const double in_ball =
      capped_exp(half * std::log(std::numbers::pi * scheme.ball) - log_factorial(half) +
                 log_stretch(sizes) + log_sorted_share(sizes, dilation));
  return std::max(1.0, std::min(in_ball, node_cells(sizes, dilation, false)) /
                           (scheme.mirror == Mirror::alias ? 2 : 1));
}

/// The share of the lanes that conjugates fill.
double lanes_filled(const Scheme& scheme) {
  double units = scheme.period / (scheme.mirrored() ? 2.0 : 1.0);
  for (int rest = scheme.period, prime = 2; rest > 1;
       prime = prime * prime > rest ? rest : prime + 1) {
    if (rest % prime == 0) units *= 1 - 1.0 / prime;
    while (rest % prime == 0) rest /= prime;
  }
  return units / Octet::size / std::ceil(units / Octet::size);
}

Cost last_block_cost(const Job& job, const Scheme& scheme, double cells, double range) {
  constexpr double reading_a_cell = 120;
  constexpr Price dealing_a_cell{1, 0.5};  // It grows with the digits.
  constexpr double shifting_a_word = 0.024;
  const Layout& layout = job.kernel->layout();
  const int k = scheme.groups();
  const double digits = estimated_digits(layout.log_total(), last_block_digit_bits);
  const double width = static_cast<double>(layout.block_count() * layout.squared_scores()) / 2 /
                       std::pow(std::gcd(scheme.spacing, score_spacing(*scheme.last_block)), 2);
  Cost cost{.parallel = cells * (reading_a_cell + k * (k - 1) * (k - 2) * dealing_a_cell(digits)),
            .bytes = 4 * std::exp2(k) * width * digits * 8};
  for (int depth = 1; depth <= k - 3; ++depth) {
    cost.parallel += sorted_vectors(scheme.sizes(), 1, 1 + depth, range, 0) *
                     std::exp(log_multinomial(std::array{depth, k - depth})) * (depth + 2) * width *
                     digits * shifting_a_word;
  }
  return cost += tally_cost(job, width);
}

struct CostedScheme {
  Scheme scheme;
  Cost cost;
};

std::optional<CostedScheme> cheapest(const Job& job, double bytes) {
  const auto rank = [bytes](const Cost& cost) {
    return std::pair(std::max(cost.bytes, bytes), cost.operations());
  };
  std::optional<CostedScheme> best;
  for (Scheme& scheme : schemes_for(job)) {
    const Cost cost = SchemeCost(job, scheme).whole;
    if (!best || rank(cost) < rank(best->cost)) best = CostedScheme{std::move(scheme), cost};
  }
  return best;
}

}  // namespace

SchemeCost::SchemeCost(const Job& job, const Scheme& scheme)
    : per_octet(std::min(recurrence_operations(scheme), dealing_operations(scheme))) {
  constexpr double tabulating_a_power = 600;
  constexpr double power_bytes = 1500;
  constexpr double value_bytes = 8.2;
  constexpr Price target_bytes{100, 8};  // It grows with the groups.
  constexpr double spreading_a_value = 45;
  constexpr Price finishing_a_cell{25, 0.12};  // It grows with the period, up to the next.
  constexpr double longest_finish = 55;
  constexpr double writing_a_value = 0.5;
  constexpr double multiply_add = 0.1;
  constexpr double finding_a_lane = 2.5;  // It is for each group.
  constexpr double first_gather = 2;
  constexpr double later_gather = 0.5;
  constexpr double finding_a_source = 12;
  constexpr double necklace_gather = 0.9;
  constexpr double source_bytes = 5;
  constexpr double children_per_range = 1.5;
  constexpr double set_up = 3e5;
  constexpr double finding_an_orbit = 20;
  constexpr Price listing_a_target{300, 1};  // It grows with the sets of groups.
  const Counts& sizes = scheme.sizes();
  const int k = scheme.groups();
  const double period = scheme.period;
  const double log_total = scheme.layout.log_total();
  const double log_peak =
      (k - 1) / 2.0 * std::log(2 * std::numbers::pi * scheme.variance()) + log_stretch(sizes);
  const double log_spread = std::max(std::log(static_cast<double>(scheme.least_spread())),
                                     std::isinf(scheme.ball) ? log_peak : 0);
  primes = std::floor(std::max(0.0, log_total - log_spread) / PrimeField::log_prime) + 1;

  const double values = sorted_vectors(sizes, 1, k, period, 1) / k;
  const double octets = 2 + values / scheme.first_class() / (scheme.mirrored() ? 2 : 1) /
                                Octet::size / lanes_filled(scheme);
  evaluation = octets * per_octet + tabulating_a_power * period;

  // The sorted sums of i groups are about as many as if each took `range` values.
  const double cells = stored_cells(scheme);
  const double range = std::pow(cells / sorted_vectors(sizes, 1, k, 1, 0), 1.0 / (k - 1));
  const double rows = sorted_vectors(sizes, 1, k - 1, range, 0);
  const double digits = estimated_digits(log_total + PrimeField::log_prime);
  // A necklace with several widest gaps is held once for each.
  const auto kept = [&](int groups) {
    return scheme.necklaces && groups > 2 ? (1 + 0.7 * groups / period) / groups : 1;
  };
  double sources = 0;
  double bytes = value_bytes * values * kept(k) + sizeof(Octet) * octets + cells * digits * 8 +
                 rows * target_bytes(k) + power_bytes * period;
  transform = values * kept(k) * spreading_a_value +
              cells * std::min(finishing_a_cell(period), longest_finish);
  const double merged = std::min(1.0, period / k / range);
  for (int depth = 0; depth < k - 2; ++depth) {
    const double array =
        sorted_vectors(sizes, depth + 2, k, period, 1) * kept(k - 1 - depth) + Tile::lanes;
    const double parents =
        depth == 0 ? 1
                   : sorted_vectors(sizes, 1, 1 + depth, range, 0) * std::pow(merged, 1.0 / depth);
    const double children =
        sorted_vectors(sizes, 1, 2 + depth, range, 0) * std::pow(merged, 1.0 / (depth + 1));
    const double batch = std::max(1.0, std::floor(scheme.batch_words(values) / array));
    const double terms = depth == 0 ? period / k : period;
    const double reads = std::max(parents, children / batch);
    const int radix = Tile::radix_for(static_cast<int>(terms), children / reads);
    const bool stored = scheme.necklaces && depth > 0 &&
                        array * terms * source_bytes <= 8 * scheme.batch_words(values);
    const double gather = scheme.necklaces
                              ? (necklace_gather + (stored ? 0 : finding_a_source)) * terms
                          : depth == 0 ? finding_a_lane * k + first_gather * terms
                                       : later_gather * terms;
    transform +=
        array * (children * writing_a_value +
                 reads * (gather + terms * multiply_add * Tile::passes(radix, children / reads)));
    sources += stored ? array * terms : 0;
    bytes += 8 * array * std::min(batch, depth == 0 ? children : children_per_range * range);
  }

  bytes += sources * source_bytes;

  tally = scheme.last_block ? last_block_cost(job, scheme, cells, range)
                            : grid_tally_cost(job, cells * (scheme.mirror == Mirror::alias ? 2 : 1),
                                              scheme.mirrored());
  whole = Cost{.parallel = primes * (evaluation + transform) + sources * finding_a_source +
                           bytes * page_fault_operations,
               .serial = set_up + values * (k + finding_an_orbit / scheme.first_class()) +
                         rows * listing_a_target(std::exp2(k)),
               .bytes = bytes} += tally;
}

Scheme cheapest_scheme(const Job& job, double bytes) { return cheapest(job, bytes).value().scheme; }

Cost interpolation_cost_within(Jobs jobs, double bytes) {
  return cheapest(jobs.front(), bytes).value().cost;
}

std::optional<Cost> interpolation_cost(Jobs jobs) {
  const auto choice = jobs.size() > 1 ? std::nullopt : cheapest(jobs.front(), HUGE_VAL);
  return choice ? std::optional(choice->cost) : std::nullopt;
}

}  // namespace exactrank::engine
