// A two-sided test of each pair, ranked by itself, with Bonferroni's or Holm's factors.
#include <algorithm>
#include <iterator>
#include <span>
#include <string>
#include <vector>

#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

/// Every pair's design is held at once, at some hundreds of bytes for each of its blocks.
constexpr std::size_t most_paired_blocks = 5'000'000;

/// Two treatments that share no block are as one pair that does not differ.
Sample paired_sample(const Sample& sample, std::size_t first, std::size_t second,
                     std::vector<std::string>& apart) {
  Sample pair = sample.of_pair(static_cast<int>(first), static_cast<int>(second));
  if (pair.blocks() > 0) return pair;
  apart.push_back(engine::text(sample.labels()[second], " with ", sample.labels()[first]));
  return Sample(Study::of(Blocks::from_rows({{0, 0}})));
}

/// Fills in the pairs' values, and returns a query for each side of each.
std::vector<inference::Query> pair_queries(const Trial& trial, const kernels::Definition& each,
                                           TestResult& result) {
  const Sample& sample = trial.sample;
  const auto pairs = pairs_of(Pairs::all, sample.groups());
  if (pairs.size() * sample.blocks() > most_paired_blocks) {
    throw LimitExceeded(engine::text(pairs.size(), " pairs in ", sample.blocks(),
                                     " blocks are more than ", most_paired_blocks,
                                     " differences; select fewer treatments"));
  }
  const Groups groups = sample.two_way() ? Groups() : sample.sorted_groups();
  std::vector<inference::Query> queries;
  std::vector<std::string> apart;
  for (const auto& [a, b] : pairs) {
    if (trial.options.cancel != nullptr && *trial.options.cancel) throw Cancelled();
    Sample pair = sample.two_way() ? paired_sample(sample, b, a, apart)
                                   : Sample(Study::of(Groups{groups[b], groups[a]}));
    Observed observed = observe_statistic(each, pair, Alternative::two_sided, trial.options);
    std::ranges::move(observed.sides, std::back_inserter(queries));
    result.pairs.push_back({{}, a, b, (observed.value - observed.centre.value_or(0)).to_double()});
  }
  if (!apart.empty())
    result.notes.push_back("These share no block, so their p is 1: " + some_of(apart) + ".");
  return queries;
}

/// Finds whether any pair could have been rejected, if their distributions are quick to count.
void describe_pairs_reach(const Trial& trial, const kernels::Definition& each,
                          const std::vector<inference::Query>& queries, TestResult& result) {
  const inference::Budget budget{inference::budgets::reach.count /
                                 static_cast<double>(queries.size())};
  const Rational alpha = trial.options.alpha / queries.size();
  double smallest = 1;
  for (inference::Query query : queries) {
    query.question = {.alphas = {alpha}};
    const inference::SharedNull null = inference::side_result(each, query, budget, trial.options);
    if (null == nullptr || null->boundary(alpha)) return;
    smallest =
        std::min(smallest, inference::times(null->least_tail().value_or(Tail()), queries.size()).p);
  }
  result.smallest_p = smallest;
  result.sufficient_size = sufficient_size(
      each, trial.sample.two_way() ? Design::two_way(2, 1) : Design::one_way({1, 1}),
      queries.front().design.folded, alpha, trial.options);
}

}  // namespace

std::vector<Tail> adjusted(std::vector<Tail> tails, Adjustment adjustment) {
  using inference::is_smaller;
  std::vector<Tail*> order;
  order.reserve(tails.size());
  for (Tail& tail : tails) order.push_back(&tail);
  std::ranges::stable_sort(order, [](const Tail* a, const Tail* b) { return is_smaller(*a, *b); });
  for (std::size_t i = 0; i < order.size(); ++i) {
    *order[i] =
        inference::times(*order[i], order.size() - (adjustment == Adjustment::holm ? i : 0));
    if (i > 0 && is_smaller(*order[i], *order[i - 1])) *order[i] = *order[i - 1];
  }
  return tails;
}

Plan pairwise_rank_tests(const Trial& trial, TestResult& result) {
  const kernels::Definition each = kernels::definition_of(trial.definition.pair_test);
  result.design = design_of(trial.sample, trial.definition, 0);
  inference::Calculation plan(each, pair_queries(trial, each, result), trial.options,
                              Method::automatic);
  if (trial.extent == Extent::plan) return plan.outline();

  const std::vector<inference::Query>& queries = plan.problem().queries;
  std::vector<Tail> tails;
  std::vector<Tail> asymptotic;
  plan.run([&](std::size_t i, const inference::SharedNull& null) {
    const Value& threshold = queries[i].question.thresholds.front();
    tails.push_back(null->tail_at(threshold));
    engine::append_new(result.notes, null->notes);
    asymptotic.push_back(inference::tail_from_log(
        each.law(queries[i].design)->log_tail(threshold.to_double()), Method::asymptotic));
  });
  for (std::size_t i = 0; i < tails.size(); ++i) {
    if (!gives_way_to_law(tails[i], asymptotic[i].log10_p, trial.options)) continue;
    tails[i] = asymptotic[i];
    note_law(result);
  }
  const std::size_t sides = queries.size() / result.pairs.size();
  for (std::vector<Tail>* own : {&tails, &asymptotic}) {
    for (std::size_t i = 0; i < result.pairs.size(); ++i)
      (*own)[i] = of_sides(std::span(*own).subspan(i * sides, sides));
    own->resize(result.pairs.size());
  }
  const Adjustment adjustment = trial.options.adjust == Adjustment::automatic
                                    ? trial.definition.adjustment
                                    : trial.options.adjust;
  const std::vector<Tail> together = adjusted(tails, adjustment);
  asymptotic = adjusted(std::move(asymptotic), adjustment);
  for (std::size_t i = 0; i < tails.size(); ++i) {
    static_cast<Tail&>(result.pairs[i]) = together[i];
    result.pairs[i].unadjusted_p = tails[i].p;
    result.pairs[i].asymptotic_p = asymptotic[i].p;
  }
  summarise_pairs(result);
  result.adjustment = adjustment;
  if (!inference::is_at_most(result, trial.options.alpha) && !trial.sample.all_tied())
    describe_pairs_reach(trial, each, queries, result);
  result.hypothesis +=
      adjustment == Adjustment::holm ? " (Holm's adjustment)" : " (Bonferroni's adjustment)";
  return plan.outline();
}

}  // namespace exactrank::analysis
