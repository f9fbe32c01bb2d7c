// Checkpoint format 1 did not record which process held which node; that followed from the cost
// model of release 1.0. These are its formulas, which must stay as they are when the costs change.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/exact/rank_sum_sweep/levels.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {
namespace {

double format_1_dilation(const Block& block) {
  const std::int64_t spacing = score_spacing(block);
  const double m = block.size();
  double tied = 0;
  for (const double t : block.ties()) tied += t * t * t - t;
  const double spread = std::sqrt(std::max(0.0, 1 - tied / (m * m * m - m)));
  return spacing == 0 ? 0 : spread * 2 / static_cast<double>(spacing);
}

double format_1_load(const Counts& counts, double dilation, bool tied) {
  const double all = std::reduce(counts.begin(), counts.end(), 0.0);
  double log_box = 0;
  for (const double c : counts) log_box += std::log(c * all * dilation + 1);
  const bool several = std::ssize(counts) - std::ranges::count(counts, 0) > 1;
  const double log_vectors =
      several ? std::max(0.0, log_box - std::log1p(all * all * dilation)) : 0;

  double log_share = 0;
  double alike = 0;
  bool halved = false;
  for (std::size_t j = 1; j < counts.size(); ++j) {
    alike = counts[j] == counts[j - 1] ? alike + 1 : 0;
    const double choices = 1 + 0.8 * dilation * counts[j] * (all - counts[j]);
    log_share += std::log((1 + alike / choices) / (1 + alike));
    halved |=
        !tied && j + 1 < counts.size() && counts[j - 1] < counts[j] && counts[j] < counts[j + 1];
  }
  const auto at_gap = [](int gap) { return gap == 0 ? 1.25 : gap == 1 ? 0.5 : 0; };
  const double crosswise =
      at_gap(counts[1] - counts[0]) + at_gap(counts.back() - counts[counts.size() - 2]);
  return std::exp(std::fmin(log_vectors + log_share, 150.0)) / (halved ? 2 : 1) * (1 + crosswise);
}

}  // namespace

std::vector<int> format_1_owners(const Level& level, const Block& block, int processes) {
  const double dilation = format_1_dilation(block);
  std::vector<double> loads;
  for (const Level::Node& node : level.nodes)
    loads.push_back(format_1_load(node.counts, dilation, !block.untied()));
  const double share = std::accumulate(loads.begin(), loads.end(), 0.0) / processes;
  std::vector<int> owners;
  double before = 0;
  for (const double load : loads) {
    owners.push_back(std::min(static_cast<int>((before + load / 2) / share), processes - 1));
    before += load;
  }
  return owners;
}

}  // namespace exactrank::engine
