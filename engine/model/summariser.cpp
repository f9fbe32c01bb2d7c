#include "engine/model/summariser.hpp"

#include <algorithm>
#include <utility>

#include "engine/model/scores.hpp"

namespace exactrank::engine {

Summariser::Summariser(const Layout& layout, const SummarySpec& spec)
    : layout_(&layout),
      spec_(&spec),
      groups_(layout.groups()),
      pair_ties_(spec.kind == SummaryKind::pairs && layout.tied()),
      summary_(Dealer(layout, spec).dimension()),
      below_(groups_),
      in_run_(groups_) {
  if (spec.kind == SummaryKind::rank_sums) {
    for (const Block& block : layout.blocks) scores_.push_back(scores_of(block));
  } else {
    exceeds_.resize(groups_ * groups_);
    own_ties_.resize(groups_);
  }
}

void Summariser::clear() {
  for (auto* sums : {&summary_, &exceeds_, &own_ties_}) std::ranges::fill(*sums, 0);
}

void Summariser::place(const Block& block, std::span<const Label> labels) {
  Coordinate first_above = block.sizes[0];
  Coordinate second_above = block.sizes[1];
  for (std::size_t run = 0; !labels.empty(); ++run) {
    const int length = block.untied() ? 1 : block.listed[run].count;
    const Coordinate second = std::ranges::count(labels.first(length), 1);
    first_above -= length - second;
    second_above -= second;
    add_placements(summary_.data(), length - second, second, first_above, second_above);
    labels = labels.subspan(length);
  }
}

void Summariser::add_pairs(std::size_t block, std::span<const Label> labels) {
  const ScoreRuns& runs = layout_->blocks[block].listed;
  const std::size_t groups = groups_;
  std::ranges::fill(below_, 0);
  for (std::size_t place = 0, run = 0; place < labels.size(); ++run) {
    if (const std::size_t length = runs.empty() ? 1 : runs[run].count; length > 1) {
      add_run(labels.subspan(place, length));
      place += length;
      continue;
    }
    const Label group = labels[place++];
    for (std::size_t u = 0; u < groups; ++u) exceeds_[group * groups + u] += below_[u];
    ++below_[group];
  }
}

// The tie correction of a + b values is those of a and of b, and ab(a + b)/2.
void Summariser::add_run(std::span<const Label> members) {
  present_.clear();
  for (const Label group : members) {
    if (in_run_[group]++ == 0) present_.push_back(group);
  }
  for (const Label v : present_) {
    const Coordinate count = in_run_[v];
    for (std::size_t u = 0; u < groups_; ++u) exceeds_[v * groups_ + u] += count * below_[u];
    if (!pair_ties_) continue;
    own_ties_[v] += tie_correction(count);
    for (const Label u : present_) {
      if (u < v)
        summary_[pair_count(groups_) + pair_index(u, v, groups_)] +=
            count * in_run_[u] * (count + in_run_[u]) / 2;
    }
  }
  for (const Label v : present_) below_[v] += std::exchange(in_run_[v], 0);
}

Summary Summariser::finish() {
  if (spec_->kind == SummaryKind::rank_sums || spec_->kind == SummaryKind::placements)
    return summary_;
  for (std::size_t u = 0, pair = 0; u < groups_; ++u) {
    for (std::size_t v = u + 1; v < groups_; ++v, ++pair) {
      const Coordinate difference = exceeds_[v * groups_ + u] - exceeds_[u * groups_ + v];
      for (std::size_t f = 0; f < spec_->forms.size(); ++f)
        summary_[f] += spec_->forms[f](u, v) * difference;
      if (spec_->kind == SummaryKind::pairs) summary_[pair] = difference;
      if (pair_ties_) summary_[pair_count(groups_) + pair] += own_ties_[u] + own_ties_[v];
    }
  }
  return summary_;
}

}  // namespace exactrank::engine
