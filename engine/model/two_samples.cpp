#include "engine/model/two_samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/model/scores.hpp"

namespace exactrank::engine {

TwoSamples::TwoSamples(Counts runs, int chosen) : runs_(std::move(runs)), chosen_(chosen) {
  const Block block{{std::reduce(runs_.begin(), runs_.end())}, runs_};
  const std::int64_t spacing = std::max<std::int64_t>(score_spacing(block), 1);
  const std::vector<std::int64_t> scores = scores_of(block);
  for (const std::int64_t score : scores)
    sums_.push_back(sums_.back() + (score - scores.front()) / spacing);
}

TwoSamples TwoSamples::reflected() const { return {{runs_.rbegin(), runs_.rend()}, chosen_}; }

bool TwoSamples::symmetric() const {
  return 2 * chosen_ == size() || std::equal(runs_.begin(), runs_.end(), runs_.rbegin());
}

double TwoSamples::deviation() const {
  const double all = size();
  const double mean = static_cast<double>(sums_.back()) / all;
  double squares = 0;
  for (int i = 0; i < size(); ++i) squares += std::pow(static_cast<double>(score(i)) - mean, 2);
  return std::sqrt(squares * chosen_ * (all - chosen_) / (all * (all - 1)));
}

std::optional<TwoSampleForm> two_sample_form(const Kernel& kernel) {
  const std::optional<Form> form = single_form(kernel);
  if (!form || !kernel.layout().one_way()) return {};
  const BlockForm merged(*form, kernel.layout().blocks.front());
  if (merged.block.sizes.size() != 2) return {};
  return two_sample_form(merged);
}

// The form is w(0,1) times the second sample's sum of scores, and the two sums cancel.
TwoSampleForm two_sample_form(const BlockForm& merged) {
  const Counts& sizes = merged.block.sizes;
  const int chosen = std::ranges::min(sizes);
  const Coordinate weight = sizes[1] == chosen ? merged.form(0, 1) : merged.form(1, 0);
  const std::vector<std::int64_t> scores = scores_of(merged.block);
  return TwoSampleForm{{merged.block.runs(), chosen},
                       weight * std::reduce(scores.begin(), scores.begin() + chosen),
                       weight * merged.step};
}

}  // namespace exactrank::engine
