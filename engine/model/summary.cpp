#include "engine/model/summary.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace exactrank::engine {

// Group v's rank sum is Σ_u D(u,v).
Form Form::of_rank_sums(const Counts& weights) {
  Form form(weights.size());
  for (std::size_t v = 1; v < weights.size(); ++v) {
    for (std::size_t u = 0; u < v; ++u) form.add(u, v, weights[v] - weights[u]);
  }
  return form;
}

Form Form::of_levels(Counts levels) {
  Form form = of_order(levels.size());
  form.levels_ = std::move(levels);
  return form;
}

Form Form::of_order(std::size_t groups) {
  Form form(0);
  form.groups_ = groups;
  return form;
}

bool Form::linear_in_rank_sums() const {
  if (is_trend()) return !levels_.empty() || groups_ <= 2;
  return *this == of_rank_sums({weights_.begin(), weights_.begin() + static_cast<int>(groups_)});
}

Coordinate Form::reach(const Counts& sizes) const {
  Coordinate sum = 0;
  if (is_trend()) {
    for (Coordinate v = 0, earlier = 0, their_levels = 0; const Coordinate size : sizes) {
      const Coordinate level = levels_.empty() ? 1 : levels_[v++];
      sum += size * (level * earlier - their_levels);
      earlier += size;
      their_levels += levels_.empty() ? 0 : size * level;
    }
    return sum;
  }
  for (std::size_t v = 1; v < groups_; ++v) {
    for (std::size_t u = 0; u < v; ++u)
      sum += Coordinate{std::abs((*this)(u, v))} * sizes[u] * sizes[v];
  }
  return sum;
}

Coordinate Form::reach(const Layout& layout) const {
  Coordinate sum = 0;
  for (const Block& block : layout.blocks)
    sum += reach(block.sizes) * block.repeat * block.weight *
           static_cast<Coordinate>(std::ceil(block.stretch()));
  return sum;
}

Coordinate Form::gain(std::span<const int> dealt, std::span<const int> remaining) const {
  Coordinate sum = 0;
  for (std::size_t u = 0; u < groups_; ++u) {
    if (dealt[u] == 0) continue;
    for (std::size_t v = 0; v < groups_; ++v)
      sum += Coordinate{(*this)(u, v)} * dealt[u] * remaining[v];
  }
  return sum;
}

std::size_t SummarySpec::part_count() const {
  return parts.empty() ? 1 : std::ranges::max(parts) + 1;
}

Dealer::Dealer(const Layout& layout, const SummarySpec& spec)
    : spec_(&spec),
      groups_(layout.groups()),
      first_coordinate_(layout.blocks.size()),
      lone_one_(2 * groups_) {
  lone_one_[groups_] = 1;
  switch (spec.kind) {
    case SummaryKind::rank_sums:
      dimension_ = groups_ * spec.part_count();
      for (std::size_t b = 0; b < spec.parts.size(); ++b)
        first_coordinate_[b] = spec.parts[b] * groups_;
      break;
    case SummaryKind::forms:
      dimension_ = spec.forms.size();
      break;
    case SummaryKind::pairs:
      pair_ties_ = layout.tied();
      dimension_ = pair_count(groups_) * (pair_ties_ ? 2 : 1);
      break;
    case SummaryKind::placements:
      dimension_ = 3;
      break;
    case SummaryKind::fine_sums:
      dimension_ = groups_ * spec.limbs->size();
      break;
    case SummaryKind::risk_sets:
      dimension_ = spec.risk_sets->dimension();
      break;
    case SummaryKind::path:
      dimension_ = Path::dimension;
      is_maximum_ = spec.path->is_maximum();
      break;
  }
}

void Dealer::deal(Coordinate* summary, std::size_t block, Coordinate score,
                  std::span<const int> dealt, std::span<const int> remaining) const {
  switch (spec_->kind) {
    case SummaryKind::rank_sums:
      for (std::size_t j = 0; j < groups_; ++j)
        summary[first_coordinate_[block] + j] += score * dealt[j];
      break;
    case SummaryKind::forms:
      for (const Form& form : spec_->forms) *summary++ += form.gain(dealt, remaining);
      break;
    case SummaryKind::pairs:
      for (std::size_t u = 0; u < groups_; ++u) {
        for (std::size_t v = 0; dealt[u] > 0 && v < groups_; ++v) {
          if (v == u) continue;
          Coordinate* pair = summary + pair_index(std::min(u, v), std::max(u, v), groups_);
          *pair += (u < v ? 1 : -1) * Coordinate{dealt[u]} * remaining[v];
          if (pair_ties_ && (u < v || dealt[v] == 0))
            pair[pair_count(groups_)] += tie_correction(dealt[u] + dealt[v]);
        }
      }
      break;
    case SummaryKind::placements:
      add_placements(summary, dealt[0], dealt[1], remaining[0] - dealt[0], remaining[1] - dealt[1]);
      break;
    case SummaryKind::fine_sums:
      for (std::size_t j = 0; j < groups_; ++j) {
        if (dealt[j] > 0) add_limbs(summary, j, spec_->limbs->of_run(block, score), dealt[j]);
      }
      break;
    case SummaryKind::risk_sets:
      spec_->risk_sets->deal(summary, block, spec_->risk_sets->run_of(block, score), dealt,
                             remaining);
      break;
    case SummaryKind::path:
      spec_->path->deal(summary, spec_->path->run_of(score), dealt, remaining);
      break;
  }
}

void Dealer::deal_as_run(Coordinate* summary, std::size_t block, Coordinate score,
                         std::size_t group, std::span<const int> remaining) const {
  deal(summary, block, score, std::span(lone_one_).subspan(groups_ - group, groups_), remaining);
}

void Dealer::deal_one_to_pairs(Coordinate* summary, std::size_t group,
                               std::span<const int> remaining) const {
  if (spec_->kind == SummaryKind::placements) {
    const auto second = static_cast<Coordinate>(group);
    return add_placements(summary, 1 - second, second, remaining[0] - 1 + second,
                          remaining[1] - second);
  }
  if (spec_->kind == SummaryKind::forms) {
    for (const Form& form : spec_->forms) {
      Coordinate gain = 0;
      for (std::size_t v = 0; v < groups_; ++v) gain += Coordinate{form(group, v)} * remaining[v];
      *summary++ += gain;
    }
    return;
  }
  for (std::size_t u = 0; u < group; ++u) summary[pair_index(u, group, groups_)] -= remaining[u];
  for (std::size_t v = group + 1; v < groups_; ++v) {
    summary[pair_index(group, v, groups_)] += remaining[v];
  }
}

void Dealer::deal_rest(Coordinate* summary, std::size_t block, Coordinate lowest, Coordinate scores,
                       Coordinate ties, std::size_t group) const {
  if (spec_->kind == SummaryKind::rank_sums) summary[first_coordinate_[block] + group] += scores;
  if (spec_->kind == SummaryKind::fine_sums)
    add_limbs(summary, group, spec_->limbs->from_run(block, lowest), 1);
  if (spec_->kind == SummaryKind::path)
    spec_->path->deal_rest(summary, spec_->path->run_of(lowest), group);
  for (std::size_t other = 0; pair_ties_ && other < groups_; ++other) {
    if (other == group) continue;
    summary[pair_count(groups_) +
            pair_index(std::min(other, group), std::max(other, group), groups_)] += ties;
  }
}

}  // namespace exactrank::engine
