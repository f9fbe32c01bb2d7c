#include "engine/model/two_samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

TwoSamples::TwoSamples(Block block)
    : block_(std::move(block)),
      runs_(block_.run_lengths()),
      chosen_(std::ranges::min(block_.sizes)) {
  const std::int64_t spacing = std::max<std::int64_t>(score_spacing(block_), 1);
  const std::vector<std::int64_t> scores = scores_of(block_);
  for (const std::int64_t score : scores)
    sums_.push_back(sums_.back() + (score - scores.front()) / spacing);
}

TwoSamples TwoSamples::reflected() const {
  return TwoSamples({block_.sizes, negated(block_.listed)});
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
  return TwoSampleForm{TwoSamples(merged.block),
                       weight * std::reduce(scores.begin(), scores.begin() + chosen),
                       weight * merged.step};
}

}  // namespace exactrank::engine
