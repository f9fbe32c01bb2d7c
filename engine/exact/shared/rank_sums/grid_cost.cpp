#include "engine/exact/shared/rank_sums/grids.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/model/approximate_counts.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {

bool has_plain_rank_sums(const Kernel& kernel) {
  const SummarySpec& spec = kernel.traits().summary;
  return spec.kind == SummaryKind::rank_sums && spec.part_count() == 1 &&
         kernel.layout().groups() <= most_dense_groups;
}

double node_cells(const Counts& counts, double dilation, bool mirrored) {
  bool halved = false;
  for (std::size_t j = 1; mirrored && j + 1 < counts.size(); ++j) {
    halved |= counts[j - 1] < counts[j] && counts[j] < counts[j + 1];
  }
  return capped_exp(log_rank_sum_vectors(counts, dilation) + log_sorted_share(counts, dilation)) /
         (halved ? 2 : 1);
}

double row_length(const Counts& counts, double dilation) {
  const double all = std::reduce(counts.begin(), counts.end(), 0.0);
  const auto alike = static_cast<double>(std::ranges::count(counts, counts.front()) +
                                         std::ranges::count(counts, counts.back()));
  const auto others = static_cast<double>(counts.size() - 2);
  return 1 + dilation * counts.front() * (all - counts.front()) / (alike / 2 + others / 3);
}

Cost grid_tally_cost(const Job& job, double sorted_vectors, bool mirrored) {
  const Kernel& kernel = *job.kernel;
  Counts sizes = kernel.layout().blocks.front().sizes;
  std::ranges::sort(sizes);
  const double cosets = std::exp(-log_sorted_share(sizes, 1e9) - kernel.log_symmetry());
  const double copies = mirrored && kernel.traits().mirror_invariant ? 0.5 : 1;
  return tally_cost(job, sorted_vectors * cosets * copies);
}

}  // namespace exactrank::engine
