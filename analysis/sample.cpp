#include "analysis/sample.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <iterator>
#include <numeric>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/checked_design.hpp"

namespace exactrank {

Blocks Blocks::from_rows(const std::vector<std::vector<double>>& rows) {
  Blocks blocks;
  for (const std::vector<double>& row : rows) {
    Groups& cells = blocks.cells.emplace_back();
    for (const double value : row) cells.push_back({value});
  }
  return blocks;
}

namespace analysis {
namespace {

using engine::text;

double round_to_digits(double value, int digits) {
  if (!std::isfinite(value)) return value;
  std::array<char, 40> buffer{};
  char* const last = &buffer.back();
  char* end =
      std::to_chars(buffer.data(), last, value, std::chars_format::scientific, digits - 1).ptr;
  // Without its point, the text reads the same in every locale.
  char* const mark = std::find(buffer.data(), end, 'e');
  const int exponent = std::atoi(mark + 1) - (digits - 1);
  end = std::remove(buffer.data(), mark + 1, '.');
  *std::to_chars(end, last, exponent).ptr = '\0';
  const double rounded = std::strtod(buffer.data(), nullptr);
  return std::isfinite(rounded) ? rounded : value;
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

std::string some_of(const std::vector<std::string>& items) {
  constexpr std::size_t shown = 8;
  if (items.size() <= shown) return engine::joined(items);
  return text(engine::joined(std::span(items).first(shown)), " and ", items.size() - shown,
              " more");
}

Sample::Sample(const Groups& groups, const TestOptions& options) : two_way_(false) {
  start(groups.size(), options);
  add_block(groups, options, "");
  finish(options);
}

Sample Sample::of_variables(Groups variables, const TestOptions& options) {
  Sample sample(std::vector<std::string>{});
  sample.of_variables_ = true;
  sample.start(2, options);
  if (options.labels.empty()) sample.labels_ = {"x", "y"};
  std::size_t complete = 0;
  for (std::size_t i = 0; i < variables[0].size(); ++i) {
    if (std::isnan(variables[0][i]) || std::isnan(variables[1][i])) continue;
    for (std::vector<double>& variable : variables) variable[complete] = variable[i];
    ++complete;
  }
  if (complete < 2)
    throw InvalidInput(text("a correlation needs at least two complete pairs, but got ", complete));
  const std::size_t lost = variables[0].size() - complete;
  for (int j = 0; j < 2; ++j) {
    for (int unit = 0; const double value : std::span(variables[j]).first(complete)) {
      sample.observations_.push_back(
          {options.digits ? round_to_digits(value, *options.digits) : value, j, 1, false, unit++});
    }
    sample.close_block(sample.labels_[j]);
    sample.dropped_[j] = lost;
  }
  if (lost > 0)
    sample.notes_.push_back(
        text("Left out ", lost, lost == 1 ? " unit" : " units", " with a missing value."));
  sample.note_near_ties();
  return sample;
}

Sample::Sample(const Blocks& blocks, const TestOptions& options) : two_way_(true) {
  if (blocks.cells.empty()) throw InvalidInput("there are no blocks");
  if (!blocks.labels.empty() && blocks.labels.size() != blocks.cells.size()) {
    throw InvalidInput(text("there are ", blocks.cells.size(), " blocks but ", blocks.labels.size(),
                            " block labels"));
  }
  start(blocks.cells.front().size(), options);
  std::vector<std::string> empty;
  for (std::size_t b = 0; b < blocks.cells.size(); ++b) {
    const std::string label = blocks.labels.empty() ? std::to_string(b + 1) : blocks.labels[b];
    if (blocks.cells[b].size() != groups()) {
      throw InvalidInput(text("block ", label, " has ", blocks.cells[b].size(),
                              " cells, but the first has ", groups()));
    }
    const std::size_t before = observations_.size();
    add_block(blocks.cells[b], options, label);
    if (observations_.size() == before) empty.push_back(label);
  }
  if (!empty.empty())
    notes_.push_back(text("Left out for having no observations: block ", some_of(empty), "."));
  finish(options);
}

void Sample::start(std::size_t groups, const TestOptions& options) {
  const std::vector<std::string>& labels = options.labels;
  const std::optional<int>& digits = options.digits;
  if (!labels.empty() && labels.size() != groups) {
    throw InvalidInput(text("there are ", groups, " groups but ", labels.size(), " labels"));
  }
  if (digits && (*digits < 1 || *digits > 17)) {
    throw InvalidInput(text("the significant digits must be from 1 to 17, but got ", *digits));
  }
  labels_ = labels;
  while (labels_.size() < groups) labels_.push_back(std::to_string(labels_.size() + 1));
  dropped_.resize(groups);
}

void Sample::add_block(const Groups& cells, const TestOptions& options, std::string label) {
  const std::vector<int>& counts = options.counts;
  for (std::size_t j = 0; j < cells.size(); ++j) {
    for (const double value : cells[j]) {
      const bool censored =
          values_read_ < options.censored.size() && options.censored[values_read_];
      const int count = values_read_++ < counts.size() ? counts[values_read_ - 1] : 1;
      if (count < 0)
        throw InvalidInput(text("a value of '", labels_[j], "' has the count ", count));
      if (std::isnan(value)) {
        dropped_[j] += count;
      } else if (count > 0) {
        observations_.push_back({options.digits ? round_to_digits(value, *options.digits) : value,
                                 static_cast<int>(j), count, censored});
      }
    }
  }
  close_block(std::move(label));
}

void Sample::close_block(std::string label) {
  if (observations_.size() == block_starts_.back()) return;
  std::ranges::sort(std::span(observations_).subspan(block_starts_.back()), {},
                    &Observation::order);
  block_starts_.push_back(observations_.size());
  block_labels_.push_back(std::move(label));
}

void Sample::finish(const TestOptions& options) {
  const std::vector<int>& counts = options.counts;
  if (!options.censored.empty() && options.censored.size() != values_read_) {
    throw InvalidInput(text("there are ", values_read_, " times but ", options.censored.size(),
                            " marks of censoring"));
  }
  if (!counts.empty() && counts.size() != values_read_)
    throw InvalidInput(text("there are ", values_read_, " values but ", counts.size(), " counts"));
  inference::check_observations(std::accumulate(counts.begin(), counts.end(), 0.0));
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
  note_near_ties();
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
  return of_variables_ ? tied > 0 : tied == blocks();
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
  for (Observation& own : observations_) {
    if (own.group == 0) own.value = to_double(decimal_rational(own.value) - shift);
  }
  require_finite("a null shift");
  for (std::size_t b = 0; b < blocks(); ++b)
    std::ranges::sort(std::span(observations_).subspan(block_starts_[b], block(b).size()), {},
                      &Observation::order);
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

}  // namespace analysis
}  // namespace exactrank
