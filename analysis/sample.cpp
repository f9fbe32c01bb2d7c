#include "analysis/sample.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iomanip>
#include <iterator>
#include <memory>
#include <numeric>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {
namespace {

using engine::text;

void sort_ascending(std::span<Observation> block) {
  boost::sort::pdqsort_branchless(block.begin(), block.end(),
                                  [](const auto& a, const auto& b) { return a.value < b.value; });
  for (auto first = block.begin(); first != block.end();) {
    const auto end =
        std::find_if(first + 1, block.end(),
                     [value = first->value](const Observation& own) { return own.value != value; });
    std::partition(first, end, [](const Observation& own) { return !own.censored; });
    first = end;
  }
}

/// Hyndman and Fan's type 7, of `size` observations in ascending order.
double quartile(std::span<const Observation> ascending, std::size_t size, std::size_t quarters) {
  const auto value_at = [ascending](std::size_t place) {
    auto own = ascending.begin();
    for (; place >= static_cast<std::size_t>(own->count); ++own) place -= own->count;
    return own->value;
  };
  const std::size_t place = (size - 1) * quarters;
  const double low = value_at(place / 4);
  const double high = value_at((place + 3) / 4);
  const double share = static_cast<double>(place % 4) / 4;
  return low == high ? low : (1 - share) * low + share * high;
}

}  // namespace

double round_to_digits(double value, int digits) {
  if (digits < 1 || digits > 17)
    throw InvalidInput(text("the significant digits must be from 1 to 17, but got ", digits));
  if (!std::isfinite(value)) return value;
  std::array<char, 40> buffer{};
  char* end =
      std::to_chars(buffer.data(), &buffer.back(), value, std::chars_format::scientific, digits - 1)
          .ptr;
  double rounded = value;
  fast_float::from_chars(buffer.data(), end, rounded);
  return std::isfinite(rounded) ? rounded : value;
}

std::string some_of(const std::vector<std::string>& items) {
  constexpr std::size_t shown = 8;
  if (items.size() <= shown) return engine::joined(items);
  return text(engine::joined(std::span(items).first(shown)), " and ", items.size() - shown,
              " more");
}

Sample::Sample(const Study& study, std::span<const double> outcome, std::optional<int> digits)
    : Sample(study.has(Role::group) ? study.group.names : std::vector{study.outcome_name}) {
  inference::check_observations(std::accumulate(study.count.begin(), study.count.end(), 0.0));
  take_rows(study, outcome, study.covariate, digits);
  if (!study.has(Role::covariate)) {
    note_losses();
    note_near_ties();
    return;
  }
  Sample other(std::vector{study.covariate_name});
  other.take_rows(study, study.covariate, outcome, digits);
  if (observations_.size() < 2) {
    throw InvalidInput(
        text("a correlation needs at least two complete pairs, but got ", observations_.size()));
  }
  if (const std::size_t lost = dropped_.front(); lost > 0)
    notes_.push_back(
        text("Left out ", lost, lost == 1 ? " unit" : " units", " with a missing value."));
  other.note_near_ties();
  if (other.notes_.empty()) note_near_ties();
  notes_.insert(notes_.end(), other.notes_.begin(), other.notes_.end());
  covariate_ = std::make_shared<const Sample>(std::move(other));
}

void Sample::take_rows(const Study& study, std::span<const double> values,
                       std::span<const double> others, std::optional<int> digits) {
  two_way_ = study.has(Role::block);
  std::vector<std::uint32_t> rows(values.size());
  std::iota(rows.begin(), rows.end(), 0);
  const auto block_of = [&](std::uint32_t row) { return two_way_ ? study.block.of_row[row] : 0; };
  if (!std::ranges::is_sorted(rows, {}, block_of)) std::ranges::stable_sort(rows, {}, block_of);

  observations_.reserve(rows.size());
  std::vector<std::string> empty;
  auto next = rows.begin();
  for (std::size_t b = 0; b < std::max<std::size_t>(1, study.block.names.size()); ++b) {
    for (; next != rows.end() && block_of(*next) == b; ++next) {
      const std::uint32_t row = *next;
      const int group = study.has(Role::group) ? static_cast<int>(study.group.of_row[row]) : 0;
      const int count = study.count.empty() ? 1 : study.count[row];
      if (std::isnan(values[row]) || (!others.empty() && std::isnan(others[row]))) {
        dropped_[group] += count;
      } else if (count > 0) {
        observations_.push_back({digits ? round_to_digits(values[row], *digits) : values[row],
                                 group, count, study.is_censored(row), row});
      }
    }
    if (two_way_ && observations_.size() == block_starts_.back())
      empty.push_back(study.block.names[b]);
    close_block(two_way_ ? study.block.names[b] : "");
  }
  if (!empty.empty())
    notes_.push_back(text("Left out for having no observations: block ", some_of(empty), "."));
}

void Sample::close_block(std::string label) {
  if (observations_.size() == block_starts_.back()) return;
  sort_ascending(std::span(observations_).subspan(block_starts_.back()));
  block_starts_.push_back(observations_.size());
  block_labels_.push_back(std::move(label));
}

void Sample::note_losses() {
  std::vector<char> seen(groups());
  for (const Observation& observation : observations_) seen[observation.group] = 1;
  std::vector<std::string> losses;
  for (std::size_t j = 0; j < groups(); ++j) {
    if (seen[j] == 0)
      throw InvalidInput(
          text(two_way_ ? "treatment '" : "group '", labels_[j], "' has no observations"));
    if (dropped_[j] > 0) losses.push_back(text(dropped_[j], " in ", labels_[j]));
  }
  if (const std::size_t count = std::reduce(dropped_.begin(), dropped_.end()); count > 0) {
    notes_.push_back(text("Dropped ", count, count == 1 ? " missing value: " : " missing values: ",
                          some_of(losses), "."));
  }
}

void Sample::note_near_ties() {
  for (std::size_t b = 0; b < blocks(); ++b) {
    const auto values = block(b);
    const auto close =
        std::ranges::adjacent_find(values, [](const Observation& low, const Observation& high) {
          return low.value != high.value && high.value - low.value < 0x1p-45 * std::abs(low.value);
        });
    if (close == values.end()) continue;
    notes_.push_back(text(
        std::setprecision(17), "The values ", close[0].value, " and ", close[1].value,
        " differ only in their last bits, and are ranked as different. If they are ties, round them"
        " with the digits option (--digits 12)."));
    return;
  }
}

Margins Sample::margins(std::size_t b) const {
  Margins margins{engine::Counts(groups())};
  for (const Observation& observation : block(b))
    margins.sizes[observation.group] += observation.count;
  for_each_run(block(b), [&](auto /*members*/, int length) { margins.ties.push_back(length); });
  if (std::ranges::max(margins.ties) == 1) margins.ties = engine::Counts();
  return margins;
}

kernels::ValueRuns Sample::runs(std::size_t b) const {
  kernels::ValueRuns all;
  for_each_run(block(b), [&all](std::span<const Observation> members, int length) {
    all.push_back({length, members.front().value, members.front().censored});
  });
  return all;
}

Groups Sample::sorted_groups() const {
  Groups values(groups());
  for (const Observation& own : observations_)
    values[own.group].insert(values[own.group].end(), own.count, own.value);
  for (std::size_t j = 0; two_way_ && j < groups(); ++j) std::ranges::sort(values[j]);
  return values;
}

std::vector<GroupSummary> Sample::summaries() const {
  std::vector<GroupSummary> summaries(groups());
  std::vector<std::vector<Observation>> members(groups());
  for (std::size_t b = 0; b < blocks(); ++b) {
    double below = 0;
    for_each_run(block(b), [&](std::span<const Observation> run, double length) {
      for (const Observation& own : run) {
        members[own.group].push_back(own);
        summaries[own.group].size += own.count;
        summaries[own.group].mean_rank += own.count * (below + (length + 1) / 2);
      }
      below += length;
    });
  }
  for (std::size_t j = 0; j < groups(); ++j) {
    GroupSummary& own = summaries[j];
    if (own.size == 0) continue;
    if (two_way_) std::ranges::sort(members[j], {}, &Observation::value);
    long double sum = 0;
    for (const Observation& member : members[j])
      sum += static_cast<long double>(member.value) * member.count;
    own = {labels_[j],
           own.size,
           dropped_[j],
           quartile(members[j], own.size, 2),
           static_cast<double>(sum / own.size),
           own.mean_rank / static_cast<double>(own.size),
           "",
           quartile(members[j], own.size, 1),
           quartile(members[j], own.size, 3)};
  }
  return summaries;
}

std::vector<double> Sample::mean_ranks_from_top() const {
  Sample negated = *this;
  negated.negate();
  std::vector<double> ranks;
  for (const GroupSummary& group : negated.summaries()) ranks.push_back(group.mean_rank);
  return ranks;
}

bool Sample::all_tied() const {
  std::size_t tied = 0;
  for (std::size_t b = 0; b < blocks(); ++b)
    tied += block(b).front().order() == block(b).back().order() ? 1 : 0;
  return tied == blocks() || (covariate_ != nullptr && covariate_->all_tied());
}

void Sample::require_finite(std::string_view purpose) const {
  for (const Observation& own : observations_) {
    if (std::abs(own.value) > 1e150) {
      throw InvalidInput(text(purpose, " needs values below 1e150 in size, but '",
                              labels_[own.group], "' has ", own.value));
    }
  }
}

void Sample::negate() {
  for (Observation& observation : observations_) observation.value = -observation.value;
  for (std::size_t b = 0; b < blocks(); ++b) {
    std::ranges::reverse(std::span(observations_).subspan(block_starts_[b], block(b).size()));
  }
}

void Sample::subtract_from_first(const Rational& shift) {
  *this = with_values([&shift](std::size_t /*block*/, const Observation& own) {
    return own.group == 0 ? to_double(decimal_rational(own.value) - shift) : own.value;
  });
  require_finite("a null shift");
}

Sample Sample::with_values(
    const std::function<double(std::size_t, const Observation&)>& value_of) const {
  Sample other = *this;
  for (std::size_t b = 0; b < blocks(); ++b) {
    const std::span own = std::span(other.observations_).subspan(block_starts_[b], block(b).size());
    for (std::size_t i = 0; i < own.size(); ++i) own[i].value = value_of(b, block(b)[i]);
    sort_ascending(own);
  }
  return other;
}

Sample Sample::in_ranks() const {
  Sample ranked = *this;
  Observation* next = ranked.observations_.data();
  for (std::size_t b = 0; b < blocks(); ++b) {
    double size = 1;
    for (const Observation& own : block(b)) size += own.count;
    double below = 0;
    for_each_run(block(b), [&](std::span<const Observation> run, double length) {
      for (std::size_t i = 0; i < run.size(); ++i)
        next++->value = (below + (length + 1) / 2) / size;
      below += length;
    });
  }
  return ranked;
}

void Sample::drop_lone_observations() {
  std::vector<std::size_t> kept;
  std::vector<std::string> lone;
  for (std::size_t b = 0; b < blocks(); ++b) {
    if (block(b).size() > 1 || block(b).front().count > 1) {
      kept.push_back(b);
    } else {
      lone.push_back(block_labels_[b]);
    }
  }
  if (lone.empty()) return;
  *this = of_blocks(kept);
  notes_.push_back(
      text("Left out for having only one observation, which has no rank to compare: block ",
           some_of(lone), "."));
}

void Sample::pair_with_zero() {
  Sample pairs = of_blocks({});
  pairs.labels_.emplace_back("0");
  pairs.dropped_.push_back(0);
  for (std::size_t b = 0; b < blocks(); ++b) {
    std::ranges::copy(block(b), std::back_inserter(pairs.observations_));
    pairs.observations_.push_back({0, 1});
    pairs.close_block(block_labels_[b]);
  }
  *this = std::move(pairs);
}

Sample Sample::of_blocks(std::span<const std::size_t> chosen) const {
  Sample some(labels_);
  some.dropped_ = dropped_;
  some.notes_ = notes_;
  for (const std::size_t b : chosen) {
    std::ranges::copy(block(b), std::back_inserter(some.observations_));
    some.close_block(block_labels_[b]);
  }
  return some;
}

Sample Sample::of_pair(int first, int second) const {
  Sample pair(std::vector{labels_[first], labels_[second]});
  for (std::size_t b = 0; b < blocks(); ++b) {
    const auto holds = [this, b](int wanted) {
      return std::ranges::count(block(b), wanted, &Observation::group) > 0;
    };
    if (!holds(first) || !holds(second)) continue;
    for (const Observation& own : block(b)) {
      if (own.group == first || own.group == second)
        pair.observations_.push_back({own.value, own.group == first ? 0 : 1, own.count});
    }
    pair.close_block(block_labels_[b]);
  }
  return pair;
}

}  // namespace exactrank::analysis
