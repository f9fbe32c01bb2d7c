// The method `exact`: integer counts, by the engine's cheapest algorithms.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "engine/model/layout.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/methods.hpp"
#include "inference/null_distribution.hpp"
#include "platform/path.hpp"

namespace exactrank::inference {
namespace {

class ExactDistribution final : public CountedDistribution {
 public:
  explicit ExactDistribution(engine::Answer answer)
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
    return std::make_shared<ExactDistribution>(std::move(answer));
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

}  // namespace

NullAttempt plan_count(Problem& problem, std::size_t /*query*/, const Budget& /*budget*/) {
  const auto plan = std::make_shared<ExactPlan>(problem);
  Attempt<SharedNull> attempt = plan->outline();
  attempt.run = std::bind_front(&ExactPlan::run, plan);
  return attempt;
}

}  // namespace exactrank::inference
