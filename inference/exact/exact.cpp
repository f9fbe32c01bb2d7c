// The method `exact`: integer counts, by the engine's cheapest algorithms.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/model/layout.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/cache.hpp"
#include "exactrank/errors.hpp"
#include "inference/methods.hpp"
#include "inference/null_distribution.hpp"
#include "platform/path.hpp"

namespace exactrank::inference {
namespace {

class ExactDistribution final : public CountedDistribution {
 public:
  explicit ExactDistribution(SharedAnswer answer)
      : CountedDistribution(Method::exact, std::move(answer)) {}

  [[nodiscard]] Tail tail_of(const BigInt& count) const override {
    return exact_tail(count, answer().total);
  }

  [[nodiscard]] PValue pvalue(const Rational& x, const Rational& margin) const override {
    PValue result{tail_at(x)};
    for (const engine::Point& point : answer().points) {
      if (point.attained && point.tail == result.tail_count) result.value = point.value.to_double();
      if (point.attained && point.tail > result.tail_count && point.value >= Value(x - margin)) {
        result.just_below = {tail_of(point.tail), point.value.to_double()};
      }
    }
    return result;
  }
};

/// What tells a checkpoint's job from all others. It is part of the stored format.
std::string identity_of(const Problem& problem) {
  std::string bytes;
  engine::Writer out(bytes);
  out.array(problem.definition.info.name);
  for (const Query& query : problem.queries) {
    const kernels::CheckedDesign& design = query.design;
    const engine::Question& question = query.question;
    out.array(std::array<std::uint64_t, 7>{
        design.layout.blocks.size(), static_cast<std::uint64_t>(design.peak),
        design.folded || design.one_sided || design.two_sided ? 1U : 0U, question.whole,
        question.alphas.size(), question.thresholds.size(), question.margin.has_value()});
    for (const engine::Block& block : design.layout.blocks) {
      out.array(block.sizes);
      out.array(block.ties());
      if (problem.definition.scores != nullptr) {
        out.array(engine::scores_of(block));
        out.number(block.divisor);
        if (block.is_fine()) out.fine(block.fine);
        if (design.layout.timed()) out.array(block.event_weights);
      }
      out.number(block.repeat);
      if (block.weight != 1) out.number(block.weight);
    }
    for (const Rational& alpha : question.alphas) out.value(alpha);
    for (const Value& threshold : question.thresholds) out.value(threshold);
    if (question.margin) out.value(*question.margin);
  }
  return bytes;
}

/// One count of all the jobs.
struct Count {
  std::optional<engine::Checkpoint> checkpoint;
  engine::Schedule schedule;

  /// What is saved in this folder of the options' checkpoint, if they have one.
  engine::SavedWork open(const Options& options, const char* folder, engine::Jobs jobs) {
    if (options.checkpoint.empty()) return {};
    checkpoint.emplace(platform::path_of(options.checkpoint) / folder, options.checkpoint_seconds,
                       engine::Communicator(options.cluster));
    return {*checkpoint, jobs};
  }

  void run(const Problem& problem, engine::Jobs jobs, engine::Context context,
           const engine::Deliver& deliver) {
    if (checkpoint) {
      checkpoint->begin(identity_of(problem));
      context.checkpoint = &*checkpoint;
    }
    engine::solve(jobs, schedule, context, deliver);
  }
};

class ExactPlan {
 public:
  explicit ExactPlan(Problem& problem) : problem_(&problem) {
    // The last design of a long table may show it to be hopeless before each has a kernel.
    constexpr std::size_t long_table = 1000;
    engine::Resources& resources = *problem.resources;
    if (problem.items() > long_table) {
      first_.schedule = engine::choose(std::vector{problem.job(problem.items() - 1)}, resources);
      if (!first_.schedule.obstacle.empty()) return;
    }
    for (std::size_t i = 0; i < problem.items(); ++i) jobs_.push_back(problem.job(i));
    const engine::SavedWork saved = first_.open(problem.options(), "", jobs_);
    resumes_ = saved.any();
    first_.schedule = engine::choose(jobs_, resources, saved);
    if (problem.options().verify && first_.schedule.obstacle.empty()) plan_second_count();
  }

  /// Returns all of the attempt but its run.
  [[nodiscard]] Attempt<SharedNull> outline() const {
    const bool twice = !second_.schedule.tasks.empty();
    return {.algorithm = first_.schedule.algorithm_names() +
                         (twice ? ", verified by " + second_.schedule.algorithm_names() : ""),
            .cost = engine::Cost(first_.schedule.cost).then(second_.schedule.cost),
            .run = {},
            .items = problem_->items(),
            // Each process counts only its own work, so several could not agree to stop.
            .stoppable = !resumes_ && problem_->options().cluster == nullptr,
            .insists = resumes_,
            .obstacle = first_.schedule.obstacle};
  }

  void run(const engine::Context& context, const TakeNull& deliver) {
    for (std::size_t i = 0; i < jobs_.size(); ++i)
      jobs_[i].question = problem_->queries[i].question;
    if (problem_->options().verify) return run_twice(context, deliver);
    first_.run(*problem_, jobs_, context, [&](std::size_t i, engine::Answer answer) {
      deliver(i, distribution_of(i, std::move(answer)));
    });
  }

 private:
  [[nodiscard]] SharedNull distribution_of(std::size_t job, engine::Answer answer) const {
    engine::check_certain(jobs_[job], answer);
    if (problem_->queries[job].design.units_distinct) {
      BigInt orders = 1;
      for (const int size : problem_->queries[job].design.sizes()) {
        for (int i = 2; i <= size; ++i) orders *= i;
      }
      answer.total *= orders;
      for (engine::Point& point : answer.points) point.tail *= orders;
    }
    if (problem_->definition.info.scores_groups) {
      const BigInt total =
          engine::multinomial(jobs_[job].kernel->layout().blocks.front().run_lengths());
      for (engine::Point& point : answer.points) point.tail = point.tail * total / answer.total;
      answer.total = total;
    }
    return std::make_shared<ExactDistribution>(std::make_shared<engine::Answer>(std::move(answer)));
  }

  void plan_second_count() {
    const std::vector<const engine::Algorithm*>& counters = first_.schedule.counters;
    if (std::ranges::count(counters, nullptr) > 0) {
      throw InvalidInput(
          "the checkpoint is from a release that did not record its algorithms, so it cannot be "
          "verified; name another directory");
    }
    const engine::SavedWork saved = second_.open(problem_->options(), "verify", jobs_);
    second_.schedule = engine::choose_another(jobs_, *problem_->resources, first_.schedule, saved);
    if (!second_.schedule.obstacle.empty()) {
      throw LimitExceeded(
          engine::text("verifying the counts of ", first_.schedule.algorithm_names(), " ",
                       second_.schedule.obstacle,
                       "; go without, or use a smaller design, or more memory or threads"));
    }
    if (!std::ranges::equal(counters, second_.schedule.counters, std::not_equal_to()))
      throw InvalidInput("the checkpoint has both counts by one algorithm; name another directory");
  }

  /// Nothing is delivered before it is confirmed.
  void run_twice(const engine::Context& context, const TakeNull& deliver) {
    const double share = first_.schedule.cost.operations() / outline().cost.operations();
    std::vector<engine::Answer> answers;
    first_.run(*problem_, jobs_, context.part(share),
               [&answers](std::size_t /*job*/, engine::Answer answer) {
                 answers.push_back(std::move(answer));
               });
    second_.run(
        *problem_, jobs_, context.part(1 - share), [&](std::size_t i, const engine::Answer& again) {
          const std::string both = engine::text(first_.schedule.counters[i]->name, " and ",
                                                second_.schedule.counters[i]->name);
          if (!engine::agree(answers[i], again, jobs_[i].question)) {
            throw std::logic_error(
                engine::text("verification failed: ", both, " give different counts for design ",
                             i + 1, "; the program, the checkpoint or the machine is at fault"));
          }
          const auto null = distribution_of(i, std::move(answers[i]));
          null->notes.push_back("Verified: " + both + " give the same counts.");
          deliver(i, null);
        });
  }

  Problem* problem_;
  std::vector<engine::Job> jobs_;
  Count first_;
  Count second_;  ///< This one verifies the first.
  bool resumes_ = false;
};

Attempt<SharedNull> count_as_asked(Problem& problem) {
  const auto plan = std::make_shared<ExactPlan>(problem);
  Attempt<SharedNull> attempt = plan->outline();
  attempt.run = std::bind_front(&ExactPlan::run, plan);
  return attempt;
}

/// What a cache knows of a design that has been counted.
struct KeptCount {
  double operations = 0;  ///< The whole distribution takes so many, if that is known.
  SharedAnswer whole{};
};

bool may_be_kept(const Problem& problem) {
  const Options& options = problem.options();
  const engine::Layout& layout = problem.queries.front().design.layout;
  return options.cache != nullptr && problem.items() == 1 && options.algorithm == "auto" &&
         !options.verify && options.checkpoint.empty() && options.cluster == nullptr &&
         !layout.fine() && problem.job(0).kernel->traits().root_error == 0 &&
         problem.job(0).kernel->traits().summary.path == nullptr;
}

// A whole distribution is used only where it would have been well within the budget, so the method
// is the one that a call without a cache takes. Tied designs seldom come again, and are counted
// whole only when they do.
Attempt<SharedNull> count_with_cache(Problem& problem, const Budget& budget) {
  const double allowed = std::min(budget.count, budgets::answer.count) / 2;
  const auto whole = std::make_shared<Problem>(problem);
  whole->queries.front().question = {.whole = true};
  const kernels::CheckedDesign& design = problem.queries.front().design;
  std::string key = "count " + identity_of(*whole);
  engine::Writer(key).array(std::array<std::uint64_t, 4>{
      design.folded, design.one_sided, design.two_sided, problem.options().memory});
  Cache& cache = *problem.options().cache;
  const std::shared_ptr<const KeptCount> kept = cache.find<KeptCount>(key);
  if (kept && kept->operations > allowed) return count_as_asked(problem);
  if (kept && kept->whole) {
    return {
        "cache", {.serial = 1e3}, [kept](const engine::Context& context, const TakeNull& deliver) {
          context.advance(1);
          deliver(0, std::make_shared<ExactDistribution>(kept->whole));
        }};
  }
  const bool is_new = !kept && (design.layout.tied() || design.layout.weighted());
  Attempt<SharedNull> attempt = count_as_asked(is_new ? problem : *whole);
  const double operations = attempt.obstacle.empty() ? attempt.cost.operations() : HUGE_VAL;
  if (!is_new && operations > allowed) {
    cache.keep(std::move(key), std::make_shared<KeptCount>(KeptCount{operations}), 0);
    return count_as_asked(problem);
  }
  // The plan refers to `whole`, which the copy here keeps alive.
  attempt.run = [key, is_new, operations, whole, &cache, count = std::move(attempt.run)](
                    const engine::Context& context, const TakeNull& deliver) {
    count(context, [&](std::size_t query, const SharedNull& null) {
      constexpr std::size_t point_bytes = 200;
      const SharedAnswer& answer = static_cast<const ExactDistribution&>(*null).shared_answer();
      const std::size_t bytes = answer->points.size() * (point_bytes + msb(answer->total) / 8);
      cache.keep(key,
                 std::make_shared<KeptCount>(is_new ? KeptCount() : KeptCount{operations, answer}),
                 is_new ? 0 : bytes);
      deliver(query, null);
    });
  };
  return attempt;
}

}  // namespace

NullAttempt plan_count(Problem& problem, std::size_t /*query*/, const Budget& budget) {
  return may_be_kept(problem) && budget.count > 0 ? count_with_cache(problem, budget)
                                                  : count_as_asked(problem);
}

}  // namespace exactrank::inference
