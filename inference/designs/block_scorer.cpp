#include "inference/designs/block_scorer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::inference {
namespace {

/// In strata of two values the two variances are equal, and the scores are quicker to count.
bool needs_risk_sets(const Design& design) {
  for (int b = 0; design.variance == Variance::usual && b < design.blocks; ++b) {
    if (const std::vector<int> sizes = design.sizes(b);
        std::accumulate(sizes.begin(), sizes.end(), 0.0) > 2)
      return true;
  }
  return false;
}

}  // namespace

using engine::text;

BlockScorer::BlockScorer(const kernels::Definition& definition, const Design& design, bool negated)
    : rule_(definition.scores),
      event_weight_(definition.event_weight),
      design_(&design),
      negated_(negated) {
  const StatisticInfo& info = definition.info;
  if (definition.scores_values() && design.values.empty()) {
    throw InvalidInput(text("the distribution of ", info.name,
                            " depends on the values themselves; list them all, block by block"));
  }
  if (!definition.scores_values() && !design.values.empty())
    throw InvalidInput(text("the design of ", info.name, " takes no values, only their ties"));
  if (!std::ranges::all_of(design.values, [](double value) { return std::isfinite(value); }))
    throw InvalidInput("the design's values must all be finite");
  if (!info.takes(Role::event) && !design.censored.empty())
    throw InvalidInput(text(info.name, " takes no censored times; use log-rank or gehan"));
}

engine::Block BlockScorer::next(engine::Counts sizes, engine::Counts ties) {
  if (rule_ == nullptr) {
    if (negated_) std::ranges::reverse(ties);
    return kernels::ranked_block(std::move(sizes), ties);
  }
  // Each position's score is a big integer. So many take about a second and 300 MB.
  constexpr int most_scored = 2'000'000;
  const int size = std::reduce(sizes.begin(), sizes.end());
  if (size > most_scored) {
    throw LimitExceeded(text("a test of scores takes at most ", most_scored,
                             " observations in a block, but got ", size,
                             "; use a test of ranks, such as kruskal-wallis"));
  }
  if (ties.empty()) ties.assign(size, 1);
  kernels::ValueRuns runs;
  for (const int length : ties) {
    runs.push_back({length, runs_ < design_->values.size() ? design_->values[runs_] : 0,
                    runs_ < design_->censored.size() && design_->censored[runs_]});
    ++runs_;
  }
  if (!timed_) timed_ = event_weight_ != nullptr && needs_risk_sets(*design_);
  return *timed_ ? kernels::timed_block(std::move(sizes), runs, event_weight_, negated_)
                 : kernels::scored_block(std::move(sizes), runs, rule_, negated_);
}

void BlockScorer::finish() const {
  for (const auto& [given, what] : {std::pair(design_->values.size(), " values"),
                                    std::pair(design_->censored.size(), " marks of censoring")}) {
    if (given != 0 && given != runs_) {
      throw InvalidInput(text("the design has ", given, what, ", but needs ", runs_,
                              ": one for each untied value, and one for each run of ties"));
    }
  }
}

}  // namespace exactrank::inference
