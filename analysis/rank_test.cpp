// A test, or comparisons by their maximum, from one null distribution.
#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "analysis/families/family.hpp"
#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/model/approximate_counts.hpp"
#include "inference/calculation.hpp"
#include "inference/continuous/continuous.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

using Nulls = std::vector<inference::SharedNull>;

Nulls from_law(laws::LawPointer (*law)(const kernels::CheckedDesign&), const Observed& observed) {
  Nulls nulls;
  for (const Side& side : observed.sides)
    nulls.push_back(
        std::make_shared<inference::ContinuousDistribution>(Method::asymptotic, law(side.design)));
  return nulls;
}

/// Of the test, and then of each pair. No law applies where all values are tied.
std::vector<Tail> tails_of(const Nulls& nulls, const Observed& observed, bool all_tied) {
  std::vector tails(1 + observed.pair_values.size(), Tail{.method = Method::asymptotic});
  if (all_tied && nulls.front()->method() == Method::asymptotic) return tails;
  for (std::size_t i = 0; i < tails.size(); ++i) {
    std::vector<Tail> sides;
    for (std::size_t s = 0; s < nulls.size(); ++s)
      sides.push_back(nulls[s]->tail_at(observed.sides[s].question.thresholds[i]));
    tails[i] = of_sides(sides);
  }
  return tails;
}

void add_critical_values(TestResult& result, const Nulls& nulls, const Observed& observed,
                         const Rational& alpha) {
  const Side& last = observed.sides.back();
  if (!(observed.sides.front().negated && observed.centre))
    result.critical = nulls.front()->critical(alpha);
  if (observed.centre && (last.negated || last.design.folded))
    result.lower_critical = nulls.back()->critical(alpha, observed.centre);
  if (nulls.size() == 1 || !result.critical || !result.lower_critical) return;
  const Tail joint = inference::plus(*result.critical, *result.lower_critical);
  static_cast<Tail&>(*result.critical) = static_cast<Tail&>(*result.lower_critical) = joint;
}

/// A tail along the path needs only the paths near it, and a critical value needs them all.
bool is_critical_value_quick(const engine::Kernel& kernel) {
  constexpr double most_tables = 3000;
  const engine::Block& block = kernel.layout().blocks.front();
  return kernel.traits().summary.path == nullptr ||
         (engine::log_table_count(block.sizes, block.run_lengths()) < std::log(most_tables) &&
          block.size() < most_tables);
}

/// For a test that no result could have made reject.
void describe_reach(const Trial& trial, const Nulls& nulls, const Observed& observed,
                    TestResult& result) {
  std::vector<Tail> sides;
  for (const inference::SharedNull& null : nulls) {
    if (const std::optional<Tail> least = null->least_tail()) sides.push_back(*least);
  }
  if (sides.size() == nulls.size()) result.smallest_p = of_sides(sides).p;
  result.sufficient_size =
      sufficient_size(trial.definition, observed.design, observed.sides.front().design.folded,
                      trial.options.alpha / nulls.size(), trial.options);
}

std::optional<Alternative> leaning_of(const kernels::Definition& definition,
                                      const Observed& observed, std::size_t groups) {
  if ((!observed.centre && groups > 2) || observed.value == Value(observed.centre.value_or(0)))
    return {};
  const bool lower =
      observed.centre ? observed.value < Value(*observed.centre) : observed.first_is_lower;
  return lower == definition.info.falls ? Alternative::greater : Alternative::less;
}

/// Puts the critical value of a comparison that ranks all groups together on the scale of each
/// pair's mean ranks.
void add_critical_distances(TestResult& result, const Observed& observed) {
  for (PairResult& pair : result.pairs) {
    const std::optional<double> slope = observed.sides.front().kernel->per_mean_rank(
        observed.summary, observed.places[pair.a], observed.places[pair.b]);
    if (slope)
      pair.critical_distance =
          result.critical && *slope > 0 ? result.critical->value / *slope : HUGE_VAL;
  }
}

/// What other programs print.
void add_adjusted_pairs(TestResult& result, std::vector<Tail> alone) {
  alone.erase(alone.begin());
  const std::vector<Tail> bonferroni = adjusted(alone, Adjustment::bonferroni);
  const std::vector<Tail> holm = adjusted(alone, Adjustment::holm);
  for (std::size_t i = 0; i < alone.size(); ++i) {
    result.pairs[i].unadjusted_p = alone[i].p;
    result.pairs[i].bonferroni_p = bonferroni[i].p;
    result.pairs[i].holm_p = holm[i].p;
  }
}

}  // namespace

bool gives_way_to_law(const Tail& tail, double large_sample_log10_p, const Options& options) {
  return tail.simulation && tail.simulation->hits == 0 && options.method != Method::monte_carlo &&
         !options.draws && large_sample_log10_p < tail.log10_p;
}

void note_law(TestResult& result) {
  const std::string opening = "The simulation never reached the value";
  std::erase_if(result.notes, [&](const std::string& note) { return note.starts_with(opening); });
  result.notes.push_back(opening + ", so p is the large-sample one, which is rough this far out.");
}

SecondOpinion quick_test(const kernels::Definition& definition, Sample sample,
                         Alternative alternative, const TestOptions& options,
                         const inference::Budget& budget) {
  const Observed observed = observe_statistic(definition, sample, alternative, options);
  Nulls nulls;
  for (const Side& side : observed.sides)
    nulls.push_back(inference::side_result(definition, side, budget, options));
  return {tails_of(nulls, observed, sample.all_tied()),
          leaning_of(definition, observed, sample.groups())};
}

SecondOpinion second_opinion(const kernels::Definition& definition, Sample sample,
                             Alternative alternative, const TestOptions& options) {
  const TestOptions plain{{.threads = options.threads,
                           .memory = options.memory,
                           .cancel = options.cancel,
                           .cache = options.cache}};
  const Observed observed = observe_statistic(definition, sample, alternative, plain);
  SecondOpinion opinion{tails_of(from_law(definition.law, observed), observed, sample.all_tied()),
                        leaning_of(definition, observed, sample.groups())};
  const double alpha = to_double(options.alpha);
  // For two groups the law must reject too, since permuting supposes that their spreads are alike.
  const double doubtful = observed.pair_values.empty() ? alpha : 0.3 + alpha;
  const auto is_clear = [=](const Tail& tail) {
    return tail.p <= alpha / clear_factor || tail.p > doubtful;
  };
  if (options.method == Method::asymptotic || std::ranges::all_of(opinion.tails, is_clear))
    return opinion;
  const std::vector<Tail> tails =
      tails_of({inference::side_result(definition, observed.sides.front(),
                                       inference::budgets::second_opinion, plain)},
               observed, false);
  for (std::size_t i = 0; i < tails.size(); ++i) {
    if (!gives_way_to_law(tails[i], opinion.tails[i].log10_p, plain)) opinion.tails[i] = tails[i];
  }
  return opinion;
}

Plan rank_test(Trial& trial, TestResult& result) {
  const kernels::Definition& definition = trial.definition;
  const Observed observed =
      observe_statistic(definition, trial.sample, result.alternative, trial.options);
  const kernels::CheckedDesign& checked = observed.sides.front().design;
  const Rational alpha = trial.options.alpha / observed.sides.size();
  std::vector<inference::Query> queries(observed.sides.begin(), observed.sides.end());
  result.has_critical = is_critical_value_quick(*queries.front().kernel);
  for (inference::Query& query : queries) {
    if (result.has_critical) query.question.alphas = {alpha};
  }
  inference::Calculation plan(definition, std::move(queries), trial.options, Method::automatic);
  plan.problem().resources->brief = trial.extent == Extent::brief;
  if (trial.extent == Extent::plan) return plan.outline();

  Nulls nulls;
  plan.run([&](std::size_t /*side*/, const inference::SharedNull& null) {
    nulls.push_back(null);
    engine::append_new(result.notes, null->notes);
  });
  if (definition.stand_in != nullptr && !definition.stand_in(checked).empty())
    result.notes.push_back(definition.stand_in(checked));
  const bool all_tied = trial.sample.all_tied();
  const std::vector<Tail> tails = tails_of(nulls, observed, all_tied);
  result.value = observed.value.to_double();
  if (trial.extent == Extent::brief) {
    static_cast<Tail&>(result) = tails.front();
    return {};
  }
  const std::vector<Tail> large_sample =
      plan.method() == Method::asymptotic ? tails
      : definition.law == nullptr
          ? std::vector<Tail>()
          : tails_of(from_law(definition.law, observed), observed, all_tied);
  const auto fill = [&](auto& target, std::size_t i) {
    static_cast<Tail&>(target) = tails[i];
    if (large_sample.empty()) return;
    target.asymptotic_p = large_sample[i].p;
    if (!gives_way_to_law(tails[i], large_sample[i].log10_p, trial.options)) return;
    static_cast<Tail&>(target) = large_sample[i];
    note_law(result);
  };
  fill(result, 0);
  result.design = observed.design;
  result.peaks = observed.peaks;
  for (const auto& [a, b] : pairs_of(definition.info.pairs, trial.sample.groups())) {
    const std::size_t i = result.pairs.size();
    PairResult& pair =
        result.pairs.emplace_back(PairResult{{}, a, b, observed.pair_values[i].to_double()});
    fill(pair, i + 1);
    if (definition.bonferroni_p != nullptr)
      pair.bonferroni_p = definition.bonferroni_p(
          checked, b, observed.sides.front().question.thresholds[i + 1].to_double());
  }
  if (definition.pair_law != nullptr)
    add_adjusted_pairs(result,
                       tails_of(from_law(definition.pair_law, observed), observed, all_tied));
  if (result.has_critical) add_critical_values(result, nulls, observed, alpha);
  add_critical_distances(result, observed);
  if (definition.measures != nullptr) result.measures = definition.measures(checked, result.value);
  if (result.measures.empty() && result.pairs.empty() && definition.scores == nullptr) {
    result.measures = {family_of(definition).effect_of(definition, trial.sample, observed).size};
    if (!definition.effect_name.empty()) result.measures.front().name = definition.effect_name;
  }
  if (definition.scores != nullptr && trial.sample.groups() == 2 && checked.df.value_or(1) <= 1)
    result.measures.push_back(
        {"z", std::sqrt(std::abs(result.value)) * (observed.first_is_lower ? -1 : 1)});
  if (definition.scores != nullptr && trial.sample.groups() > 2 && !trial.sample.two_way())
    result.measures.push_back(
        family_of(definition).effect_of(definition, trial.sample, observed).size);
  if (!result.direction && result.pairs.empty() && definition.info.alternatives.size() > 1)
    result.direction = leaning_of(definition, observed, trial.sample.groups());
  if (!result.pairs.empty()) trial.boundary = nulls.front()->boundary(alpha);
  if (result.has_critical && !result.critical && !result.lower_critical && !all_tied &&
      nulls.front()->method() != Method::monte_carlo)
    describe_reach(trial, nulls, observed, result);
  return plan.outline();
}

}  // namespace exactrank::analysis
