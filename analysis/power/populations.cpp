#include "analysis/power/populations.hpp"

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <functional>
#include <numeric>
#include <string_view>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

using engine::text;

/// Beyond this, doubles would tie the values of a group that is shifted, or narrow.
constexpr double largest_effect = 1000;

template <class Items>
bool all_equal(const Items& items) {
  return std::ranges::adjacent_find(items, std::not_equal_to()) == items.end();
}

void check_positive(const std::vector<double>& numbers, std::string_view what, double most) {
  for (const double number : numbers) {
    if (!(number > 0))
      throw InvalidInput(text("every ", what, " must be positive, but one is ", number));
    if (number > most || number < 1 / most)
      throw InvalidInput(
          text("every ", what, " must be from ", 1 / most, " to ", most, ", but one is ", number));
  }
}

double exceeding_chance(const ShiftedLaw& higher, const ShiftedLaw& lower) {
  std::vector<double> knots = higher.knots();
  for (const double knot : lower.knots()) knots.push_back(knot);
  std::ranges::sort(knots);
  double sum = 0;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    sum += boost::math::quadrature::gauss<double, 10>::integrate(
        [&](double x) { return higher.density(x) * lower.below(x); }, knots[i - 1], knots[i]);
  }
  return std::min(sum, 1.0);
}

/// The lower values must ascend.
double exceeding_share(const std::vector<double>& higher, const std::vector<double>& lower) {
  double halves = 0;
  for (const double value : higher) {
    const auto [first, last] = std::equal_range(lower.begin(), lower.end(), value);
    halves += static_cast<double>((first - lower.begin()) + (last - lower.begin()));
  }
  return halves / 2 / static_cast<double>(higher.size()) / static_cast<double>(lower.size());
}

}  // namespace

Populations::Populations(const kernels::Definition& definition, Scenario scenario)
    : scenario_(std::move(scenario)) {
  const StatisticInfo& info = definition.info;
  Scenario& own = scenario_;
  if (own.shifts.empty()) own.shifts.resize(own.spreads.size());
  const std::array given{!own.shifts.empty(), !own.hazards.empty(), !own.categories.empty(),
                         has_pilot(), own.correlation.has_value()};
  if (std::ranges::count(given, true) != 1)
    throw InvalidInput(
        "power needs one effect: shifts, hazards, categories, a pilot or a correlation");
  if (info.needs(Role::covariate) ? !own.correlation && !has_pilot() : own.correlation.has_value())
    throw InvalidInput(
        "a correlation is the effect for spearman and kendall, which take only that or a pilot");
  if (own.population != Population::normal && own.shifts.empty())
    throw InvalidInput("a distribution goes only with shifts");
  if (own.correlation && !(std::abs(*own.correlation) <= 1))
    throw InvalidInput(text("a correlation must be from -1 to 1, but is ", *own.correlation));
  if (!own.hazards.empty() &&
      (info.needs_values || definition.kernel == nullptr || definition.ranks_ranges)) {
    throw InvalidInput(text("hazards fix only the values' order, and ", info.name,
                            " needs their sizes; give shifts or a pilot"));
  }
  if (definition.binary && !discrete())
    throw InvalidInput(text(info.name, " needs two categories, or a pilot, for its effect"));
  check_positive(own.hazards, "hazard", 1e100);
  if (!own.hazards.empty()) groups_ = own.hazards.size();
  if (!own.shifts.empty()) check_shifts();
  if (!own.categories.empty()) check_categories();
  if (has_pilot()) check_pilot();
}

void Populations::check_shifts() {
  Scenario& own = scenario_;
  for (const double shift : own.shifts) {
    if (!(std::abs(shift) <= largest_effect))
      throw InvalidInput(
          text("a shift must be within ", largest_effect, " deviations, but one is ", shift));
  }
  check_positive(own.spreads, "spread", largest_effect);
  if (!own.spreads.empty() && own.spreads.size() != own.shifts.size())
    throw InvalidInput(
        text("there are ", own.shifts.size(), " shifts but ", own.spreads.size(), " spreads"));
  groups_ = own.shifts.size();
}

void Populations::check_categories() {
  groups_ = scenario_.categories.size();
  const std::size_t count = scenario_.categories.front().size();
  for (std::size_t j = 0; j < groups_; ++j) {
    std::vector<double>& chances = scenario_.categories[j];
    if (chances.size() != count)
      throw InvalidInput(
          text("group ", j + 1, " has ", chances.size(), " categories, but the first has ", count));
    if (!std::ranges::all_of(chances, [](double chance) { return chance >= 0; }))
      throw InvalidInput(text("group ", j + 1, " has a chance that is negative"));
    const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
    if (!(std::abs(sum - 1) <= 1e-6))
      throw InvalidInput(
          text("the chances of group ", j + 1, " sum to ", sum, ", and must sum to 1"));
    for (double& chance : chances) chance /= sum;
  }
}

void Populations::put_pilot_in_rows(Blocks& pilot) {
  if (pilot.cells.size() != 1 || pilot.cells.front().empty()) return;
  const Groups columns = std::exchange(pilot.cells, {}).front();
  for (std::size_t i = 0; i < columns.front().size(); ++i) {
    Groups& block = pilot.cells.emplace_back();
    for (const std::vector<double>& column : columns) {
      if (column.size() != columns.front().size())
        throw InvalidInput("the pilot's columns differ in length, so they are not pairs");
      block.push_back({column[i]});
    }
  }
  if (pilot.cells.size() < 2) throw InvalidInput("the pilot needs at least two complete blocks");
}

// Missing values, and blocks with holes, are dropped.
void Populations::check_pilot() {
  std::vector<Groups>& blocks = scenario_.pilot.cells;
  groups_ = blocks.front().size();
  const bool in_blocks = draws_blocks();
  for (Groups& block : blocks) {
    if (block.size() != groups_)
      throw InvalidInput("the pilot's blocks differ in their number of cells");
    for (std::vector<double>& cell : block) {
      std::erase_if(cell, [](double value) { return std::isnan(value); });
      std::ranges::sort(cell);
    }
  }
  std::erase_if(blocks, [](const Groups& block) {
    return std::ranges::any_of(block, &std::vector<double>::empty);
  });
  if (blocks.size() < (in_blocks ? 2U : 1U) || groups_ == 0)
    throw InvalidInput(in_blocks ? "the pilot needs at least two complete blocks"
                                 : "every group of the pilot needs a value");
}

bool Populations::all_alike() const {
  const Scenario& own = scenario_;
  if (has_pilot()) return !draws_blocks() && all_equal(own.pilot.cells.front());
  return all_equal(own.shifts) && all_equal(own.spreads) && all_equal(own.hazards) &&
         all_equal(own.categories) && own.correlation.value_or(0) == 0;
}

ShiftedLaw Populations::law_of(std::size_t group) const {
  return {scenario_.population, scenario_.shifts[group],
          scenario_.spreads.empty() ? 1 : scenario_.spreads[group]};
}

std::vector<double> Populations::superiority() const {
  const Scenario& own = scenario_;
  std::vector<double> chances;
  for (std::size_t j = 1; j < groups_; ++j) {
    double& chance = chances.emplace_back();
    if (!own.shifts.empty()) chance = exceeding_chance(law_of(j), law_of(0));
    if (!own.hazards.empty()) chance = own.hazards[0] / (own.hazards[0] + own.hazards[j]);
    double lower = 0;
    for (std::size_t c = 0; !own.categories.empty() && c < own.categories[0].size(); ++c) {
      chance += own.categories[j][c] * (lower + own.categories[0][c] / 2);
      lower += own.categories[0][c];
    }
    for (const Groups& block : own.pilot.cells)
      chance += exceeding_share(block[j], block[0]) / static_cast<double>(own.pilot.cells.size());
  }
  return chances;
}

double Populations::draw_value(std::size_t group, engine::Random& random) const {
  if (!scenario_.shifts.empty()) return law_of(group).draw(random);
  if (!scenario_.hazards.empty()) return -std::log(random.unit()) / scenario_.hazards[group];
  const std::vector<double>& chances = scenario_.categories[group];
  std::size_t category = 0;
  for (double left = random.unit();
       category + 1 < chances.size() && (left -= chances[category]) > 0;)
    ++category;
  return static_cast<double>(category + 1);
}

// Without the effect, a pilot's block keeps its values, and they fall to the groups at random.
Groups Populations::draw_block(const engine::Counts& sizes, bool with_effect,
                               engine::Random& random) const {
  std::vector<std::size_t> sources(sizes.size());
  if (with_effect || draws_blocks()) std::iota(sources.begin(), sources.end(), 0);
  for (std::size_t left = sources.size(); !with_effect && draws_blocks() && left > 1; --left)
    std::swap(sources[left - 1], sources[engine::uniform_below(random, left)]);
  const Groups* pilot = has_pilot() ? &any_of(scenario_.pilot.cells, random) : nullptr;
  Groups block(sizes.size());
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    block[j].resize(sizes[j]);
    for (double& value : block[j])
      value =
          pilot != nullptr ? any_of((*pilot)[sources[j]], random) : draw_value(sources[j], random);
  }
  return block;
}

Study Populations::draw(const Design& design, bool with_effect, engine::Random& random) const {
  Blocks blocks;
  for (int b = 0; b < design.blocks; ++b)
    blocks.cells.push_back(draw_block(design.sizes(b), with_effect, random));
  return design.as<Design::OneWay>() != nullptr ? Study::of(blocks.cells[0]) : Study::of(blocks);
}

Study Populations::draw_counts(const engine::Counts& sizes, bool with_effect,
                               engine::Random& random) const {
  const std::size_t categories = scenario_.categories.front().size();
  Groups values(sizes.size(), std::vector<double>(categories));
  for (std::vector<double>& own : values) std::iota(own.begin(), own.end(), 1);
  Study study = Study::of(values);
  std::vector<double> edges(categories);
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    const std::vector<double>& chances = scenario_.categories[with_effect ? j : 0];
    std::partial_sum(chances.begin(), chances.end(), edges.begin());
    std::vector<double> points(sizes[j]);
    for (double& point : points) point = random.unit();
    edges.back() = 1;
    for (int below = 0; const double edge : edges) {
      const auto up_to = static_cast<int>(
          std::ranges::count_if(points, [edge](double point) { return point <= edge; }));
      study.count.push_back(up_to - std::exchange(below, up_to));
    }
  }
  return study;
}

std::vector<double> Populations::normal_shifts() const {
  if (!scenario_.shifts.empty() && scenario_.spreads.empty()) return scenario_.shifts;
  std::vector<double> shifts{0};
  for (const double chance : superiority())
    shifts.push_back(-2 * boost::math::erfc_inv(2 * std::clamp(chance, 1e-9, 1 - 1e-9)));
  return shifts;
}

}  // namespace exactrank::analysis
