// The power by simulation. Each draw has a stream of its own, so no result depends on the threads.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "analysis/normal_theory/linear_model.hpp"
#include "analysis/power/decider.hpp"
#include "analysis/power/experiment.hpp"
#include "analysis/procedures.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

using kernels::Procedure;

constexpr double errors_at_99 = 2.5758;

/// Runs the product's own test on simulated samples.
class SimulatedTest {
 public:
  explicit SimulatedTest(const Experiment& experiment)
      : experiment_(&experiment),
        options_(experiment.test_options()),
        pairs_(pairs_of(definition().info.pairs, experiment.populations.groups())),
        each_(by_pair() ? kernels::definition_of(definition().pair_test) : definition()),
        decider_(each_, levels(), options_) {
    engine::Random random(0);
    Sample sample = experiment_->draw(true, random);
    if (definition().kernel == nullptr && !by_pair()) {
      find_normal_theory_critical();
    } else if (!experiment.populations.discrete() && !definition().scores_values()) {
      for (std::size_t i = 0; i < (by_pair() ? pairs_.size() : 1); ++i) {
        Sample own = by_pair() ? pair_of(sample, i) : sample;
        decider_.settle(untied_.emplace_back(observe(own, nullptr)));
      }
    }
  }

  [[nodiscard]] const std::vector<std::pair<std::size_t, std::size_t>>& pairs() const {
    return pairs_;
  }
  /// The size, if it is the level of one critical value.
  [[nodiscard]] std::optional<Tail> known_size() const {
    return untied_.empty() || by_pair() ? std::nullopt : std::optional(decider_.level());
  }
  [[nodiscard]] double level_error() const { return decider_.level().relative_error.value_or(0); }

  /// Returns whether the test rejects, and then whether each pair does.
  std::vector<bool> run(bool with_effect, engine::Random random, const engine::Context& context) {
    Sample sample = experiment_->draw(with_effect, random);
    std::vector<bool> rejected(1 + pairs_.size());
    if (sample.all_tied()) return rejected;
    if (by_pair()) {
      test_pairs(sample, random, context, rejected);
    } else if (definition().kernel == nullptr) {
      test_means(sample, rejected);
    } else {
      const Observed observed = observe(sample, untied_.empty() ? nullptr : untied_.data());
      for (std::size_t i = 0; const std::size_t place : decider_.decide(observed, random, context))
        rejected[i++] = place == 0;
    }
    if (!pairs_.empty())
      rejected.front() = std::count(rejected.begin() + 1, rejected.end(), true) > 0;
    return rejected;
  }

 private:
  [[nodiscard]] const kernels::Definition& definition() const { return experiment_->definition; }
  [[nodiscard]] bool by_pair() const {
    return definition().procedure == Procedure::pairwise_rank_tests;
  }

  /// Holm's adjustment has a level for each step.
  [[nodiscard]] std::vector<Rational> levels() const {
    if (!by_pair()) return {options_.alpha};
    const bool holm =
        (options_.adjust == Adjustment::automatic ? definition().adjustment : options_.adjust) ==
        Adjustment::holm;
    std::vector<Rational> all;
    for (std::size_t left = pairs_.size(); left > (holm ? 0 : pairs_.size() - 1); --left)
      all.push_back(options_.alpha / left);
    return all;
  }

  [[nodiscard]] Sample pair_of(const Sample& sample, std::size_t i) const {
    const auto [a, b] = pairs_[i];
    if (!sample.two_way()) {
      const Groups groups = sample.sorted_groups();
      return Sample(Study::of(Groups{groups[b], groups[a]}));
    }
    Sample pair = sample.of_pair(static_cast<int>(b), static_cast<int>(a));
    return pair.blocks() > 0 ? pair : Sample(Study::of(Blocks::from_rows({{0, 0}})));
  }

  Observed observe(Sample& sample, const Observed* like) const {
    return observe_statistic(each_, sample, options_.alternative.value_or(Alternative::two_sided),
                             options_, like);
  }

  // With one level, this is Bonferroni's adjustment.
  void test_pairs(const Sample& sample, engine::Random& random, const engine::Context& context,
                  std::vector<bool>& rejected) {
    std::vector<std::pair<std::size_t, std::size_t>> places;
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      Sample own = pair_of(sample, i);
      places.emplace_back(
          decider_.decide(observe(own, untied_.empty() ? nullptr : &untied_[i]), random, context)
              .front(),
          i);
    }
    std::ranges::sort(places);
    const std::size_t last = levels().size() - 1;
    for (std::size_t step = 0; step < places.size() && places[step].first <= std::min(step, last);
         ++step)
      rejected[1 + places[step].second] = true;
  }

  // It depends on the design alone, so any values will do.
  void find_normal_theory_critical() {
    engine::Random random(0);
    Study study = experiment_->populations.draw(experiment_->design, true, random);
    for (double& value : study.outcome) value = random.unit();
    const TestResult result = test(definition().info.statistic, study, options_);
    if (result.critical) critical_ = result.critical->value;
  }

  // A sample without residual variance is refused by the test, and so does not reject.
  void test_means(const Sample& sample, std::vector<bool>& rejected) const try {
    const std::vector<AnovaRow> rows = sums_of_squares(sample);
    const double variance = residual_variance(rows, sample);
    if (pairs_.empty()) {
      rejected.front() = rows.front().sum_of_squares / rows.front().df / variance >= critical_;
      return;
    }
    const GroupEffects fit = group_effects(sample);
    for (std::size_t i = 0; const auto& [a, b] : pairs_) {
      const double value = static_cast<double>(fit.effects[b] - fit.effects[a]) *
                           definition().per_standard_error /
                           std::sqrt(variance * fit.covariance(a, b, b));
      rejected[++i] = (options_.alternative == Alternative::two_sided ? std::abs(value)
                       : options_.alternative == Alternative::less    ? -value
                                                                      : value) >= critical_;
    }
  } catch (const InvalidInput&) {
    rejected.assign(rejected.size(), false);
  }

  const Experiment* experiment_;
  TestOptions options_;
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;
  kernels::Definition each_;  ///< the test of each pair, or else the test itself
  Decider decider_;
  std::vector<Observed> untied_;  ///< of each such test, if all its samples have one design
  double critical_ = HUGE_VAL;
};

/// Returns the distance from the share to the further end of Wilson's interval.
double wilson_error(double share, double draws) {
  const double pull = errors_at_99 * errors_at_99 / draws;
  return (std::abs(0.5 - share) * pull + std::sqrt(pull * (share * (1 - share) + pull / 4))) /
         (1 + pull);
}

double most_studies(const Options& options, double precision) {
  return options.draws ? static_cast<double>(*options.draws)
                       : std::pow(errors_at_99 / precision, 2) / 4;
}

struct Shares {
  std::vector<double> all;
  double error = 0;
};

/// The draws grow, by steps that depend only on the counts, until every share is precise enough.
Shares find_shares(SimulatedTest& test, bool with_effect, double precision, const Options& options,
                   const engine::Context& context) {
  const bool fixed = options.draws.has_value();
  const double most = most_studies(options, precision);
  std::vector<std::atomic<std::uint64_t>> counts(1 + test.pairs().size());
  const engine::Random streams(options.seed);
  for (double done = 0, wanted = fixed ? most : std::ceil(most / 16);;) {
    engine::parallel_ranges(
        static_cast<std::size_t>(wanted - done), 32, [&](std::size_t begin, std::size_t end) {
          for (std::size_t draw = begin; draw < end; ++draw) {
            const std::vector<bool> rejected = test.run(
                with_effect, streams.stream(static_cast<std::uint64_t>(done) + draw), context);
            for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += rejected[i] ? 1 : 0;
          }
          context.advance(static_cast<double>(end - begin) / (1.1 * most));
        });
    done = wanted;
    Shares shares;
    for (const std::atomic<std::uint64_t>& count : counts)
      shares.error =
          std::max(shares.error,
                   wilson_error(shares.all.emplace_back(static_cast<double>(count) / done), done));
    if (fixed || shares.error <= precision) return shares;
    wanted = std::ceil(done * std::min(4.0, 1.02 * std::pow(shares.error / precision, 2)));
  }
}

PowerPoint simulate(const Experiment& experiment, double precision,
                    const engine::Context& context) {
  SimulatedTest test(experiment);
  const std::optional<Tail> size = test.known_size();
  PowerPoint point{.design = experiment.design, .method = Method::monte_carlo};
  for (const auto& [a, b] : test.pairs()) point.pairs.push_back({a, b});
  if (size && size->p == 0) return point;
  // A simulated level moves the power by at most a fifth of its relative error.
  const double from_level = test.level_error() / 5;
  const double own = std::sqrt(
      std::max(precision * precision - from_level * from_level, precision * precision / 4));
  context.resources->execute([&] {
    const Shares shares =
        find_shares(test, true, own, experiment.options, context.part(size ? 1 : 0.8));
    point.power = shares.all.front();
    point.error = std::hypot(shares.error, from_level);
    for (std::size_t i = 0; i < point.pairs.size(); ++i) point.pairs[i].power = shares.all[i + 1];
    const Shares null = size ? Shares{{size->p}, size->p * test.level_error()}
                             : find_shares(test, false, own, experiment.options, context.part(0.2));
    point.size = null.all.front();
    point.size_error = null.error;
  });
  return point;
}

}  // namespace

PowerAttempt by_simulation(const Experiment& experiment, double precision) {
  constexpr engine::Price testing{2e4, 250};  // These grow with the values.
  constexpr engine::Price shuffling{10, 2};
  constexpr double block_operations = 1500;
  constexpr double open_share = 0.05;  // of the most shuffles that a p can take, on average
  const kernels::Definition& definition = experiment.definition;
  const double draws = most_studies(experiment.options, precision);
  const auto pairs =
      static_cast<double>(pairs_of(definition.info.pairs, experiment.populations.groups()).size());
  const double tests = definition.procedure == Procedure::pairwise_rank_tests ? pairs : 1;
  const double values = experiment.observations();
  double each = tests * (testing(values) + block_operations * experiment.design.blocks) +
                testing.fixed * pairs / 4;
  if ((experiment.populations.discrete() || definition.scores_values()) &&
      (definition.kernel != nullptr || tests > 1))
    each += tests * tests * open_share * Decider::most_hits / to_double(experiment.options.alpha) *
            shuffling(values);
  return power_attempt("simulation",
                       {.parallel = draws * each, .serial = 1e7, .bytes = 1000 * values},
                       [&experiment, precision](const engine::Context& context) {
                         return simulate(experiment, precision, context);
                       });
}

}  // namespace exactrank::analysis
