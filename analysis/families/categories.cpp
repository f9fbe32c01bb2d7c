// An outcome that is a category. Its values only tell the categories apart, and put them in order.
#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "analysis/effects/shares.hpp"
#include "analysis/families/family.hpp"
#include "analysis/power/populations.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

bool is_paired(const StatisticInfo& info) { return info.shape == Shape::paired; }

const FamilyAnalysis& by_design(const StatisticInfo& info) {
  return is_paired(info) ? pairs_analysis() : groups_analysis();
}

/// Returns the groups' labels if they all are numbers, and else their places.
std::vector<double> doses_of(const Sample& sample) {
  std::vector<double> doses;
  try {
    for (const std::string& label : sample.labels())
      doses.push_back(to_double(parse_rational(label)));
  } catch (const InvalidInput&) {
    doses.clear();
    while (doses.size() < sample.groups()) doses.push_back(static_cast<double>(doses.size() + 1));
  }
  return doses;
}

/// Makes the two categories the groups, and the doses the values. If a category is absent, any
/// allocation of equal values does as well.
Sample turned(const Sample& sample) {
  const std::vector<double> doses = doses_of(sample);
  Study study{.group = {{"1", "2"}}};
  for (const Observation& own : sample.block(0)) {
    study.outcome.push_back(sample.all_tied() ? 0 : doses[own.group]);
    study.group.of_row.push_back(own.value == sample.block(0).front().value ? 0 : 1);
    study.count.push_back(own.count);
  }
  study.group.of_row.back() = 1;
  return Sample(study);
}

/// Numbers the categories from 0.
Sample numbered(const Sample& sample) {
  const std::vector<double> categories = categories_in(sample);
  return sample.with_values([&categories](std::size_t /*block*/, const Observation& own) {
    return static_cast<double>(std::ranges::lower_bound(categories, own.value) -
                               categories.begin());
  });
}

/// This is positive if the second category is the commoner at later doses, within the strata.
double trend_in(const Sample& sample, const std::vector<double>& categories) {
  const std::vector<double> doses = doses_of(sample);
  double trend = 0;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const CountsTable table = table_of(sample, categories, b, b + 1);
    double all = 0;
    double products = 0;
    for (std::size_t j = 0; j < table.size(); ++j) {
      all += table[j][0] + table[j][1];
      for (std::size_t i = 0; i < j; ++i)
        products += (doses[j] - doses[i]) * (table[j][1] * table[i][0] - table[j][0] * table[i][1]);
    }
    trend += products / all;
  }
  return trend;
}

class CategoriesAnalysis final : public FamilyAnalysis {
 public:
  void give_roles(Study& study, const StatisticInfo& info) const override {
    if (is_paired(info) && study.has(Role::group) && !study.has(Role::block))
      study.block = rows_within_groups(study, info, "; for independent groups use fisher");
  }

  void prepare(Sample& sample, const kernels::Definition& definition) const override {
    constexpr std::size_t most_categories = 1000;
    FamilyAnalysis::prepare(sample, definition);
    const std::size_t count = categories_in(sample).size();
    if (count > most_categories) {
      throw InvalidInput(engine::text(definition.info.name, " takes at most ", most_categories,
                                      " categories, but the data have ", count,
                                      "; for measurements use kruskal-wallis"));
    }
  }

  [[nodiscard]] Observed observe(const kernels::Definition& definition, Sample& sample,
                                 Alternative alternative, const TestOptions& options,
                                 const Observed* like) const override {
    if (options.null_shift != 0) throw InvalidInput("categories have no null shift");
    if (alternative != Alternative::two_sided && categories_in(sample).size() > 2)
      throw InvalidInput("a one-sided test needs two categories; for graded ones use mann-whitney");
    const FamilyAnalysis& base = by_design(definition.info);
    if (!definition.info.needs_values)
      return base.observe(definition, sample, alternative, options, like);
    Sample own = definition.info.scores_groups ? turned(sample) : numbered(sample);
    return base.observe(definition, own, alternative, options, like);
  }

  /// Of two categories, the highest group has the largest share of the second.
  [[nodiscard]] Effect effect_of(const kernels::Definition& definition, const Sample& sample,
                                 const Observed& observed) const override {
    if (is_paired(definition.info)) return pairs_analysis().effect_of(definition, sample, observed);
    const CountsTable table = table_of(sample, categories_in(sample), 0, sample.blocks());
    std::vector<double> shares;
    for (const std::vector<double>& row : table) {
      if (row.size() == 2 && !sample.two_way()) shares.push_back(row[1] / (row[0] + row[1]));
    }
    return {{"cramers_v", cramers_v(table)}, place_of_highest(shares)};
  }

  void note_data(const Trial& trial, TestResult& result) const override {
    constexpr std::size_t few_categories = 10;
    const Sample& sample = trial.sample;
    if (trial.definition.info.scores_groups)
      result.notes.push_back("The groups score " + engine::joined(doses_of(sample)) + ".");
    if (const std::size_t count = categories_in(sample).size();
        count > few_categories &&
        std::ranges::count(sample.runs(0), 1, &kernels::ValueRun::length) * 2 >
            std::ssize(sample.runs(0)))
      result.notes.push_back(engine::text("Each of the ", count,
                                          " distinct values is a category, and most occur once; "
                                          "for measurements use kruskal-wallis."));
    FamilyAnalysis::note_data(trial, result);
  }

  [[nodiscard]] Design::BlockRuns ties_of(const Sample& /*sample*/,
                                          const Design& /*design*/) const override {
    return {};
  }

  [[nodiscard]] bool orders_groups() const override { return false; }

  // The claims follow from the effects.
  void add_claims(const Trial& /*trial*/, TestResult& /*result*/) const override {}

  void add_effects(const Trial& trial, const Sample& observed, TestResult& result) const override {
    const StatisticInfo& info = trial.definition.info;
    const std::vector<double> categories = categories_in(observed);
    const CountsTable table = table_of(observed, categories, 0, observed.blocks());
    for (const double value : categories) result.categories.push_back({value, engine::text(value)});
    for (std::size_t j = 0; j < table.size(); ++j)
      result.groups[j].counts.assign(table[j].begin(), table[j].end());

    const Alternative rising = info.falls ? Alternative::greater : Alternative::less;
    const Alternative falling = info.falls ? Alternative::less : Alternative::greater;
    double lean = 0;
    if (categories.size() == 2 && info.scores_groups) {
      lean = trend_in(observed, categories);
    } else if (categories.size() == 2 && table.size() == 2) {
      add_two_by_two(observed, is_paired(info), rising, trial.options.two_sided, result);
      lean = result.intervals.back().estimate;
    } else if (result.reject && !observed.two_way()) {
      result.cells = cells_standing_out(table, to_double(result.alpha));
    }
    if (result.alternative == Alternative::two_sided)
      result.direction = lean == 0 ? std::nullopt : std::optional(lean > 0 ? rising : falling);
    result.directed_hypothesis = trial.definition.hypotheses.of(
        result.direction.value_or(result.alternative), TwoSided::distance);
    if (!result.reject || !result.direction) return;
    const bool rises = result.direction == rising;
    result.claims = {info.scores_groups ? Claim{.about = "share", .direction = result.direction}
                                        : Claim{"share", rises ? 1 : 0, rises ? 0 : 1}};
  }

  [[nodiscard]] std::unique_ptr<Populations> populations(const kernels::Definition& definition,
                                                         const Scenario& scenario) const override {
    if (scenario.categories.empty() && scenario.pilot.cells.empty())
      throw InvalidInput(
          engine::text(definition.info.name, " needs categories, or a pilot, for its effect"));
    return by_design(definition.info).populations(definition, scenario);
  }
};

}  // namespace

const FamilyAnalysis& categories_analysis() {
  static const CategoriesAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
