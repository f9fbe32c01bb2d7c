// The method `exact`: integer counts, by the engine's cheapest algorithms.
#include <array>

#include "engine/planning/solve.hpp"
#include "inference/method.hpp"
#include "inference/tail.hpp"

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
        design.folded || design.one_sided ? 1U : 0U, question.whole, question.alphas.size(),
        question.thresholds.size(), question.margin.has_value()});
    for (const engine::Block& block : design.layout.blocks) {
      out.array(block.sizes);
      out.array(block.ties);
      out.number(block.repeat);
      if (block.weight != 1) out.number(block.weight);
    }
    for (const Rational& alpha : question.alphas) out.value(alpha);
    for (const Value& threshold : question.thresholds) out.value(threshold);
    if (question.margin) out.value(*question.margin);
  }
  return bytes;
}

class ExactPlan final : public MethodPlan {
 public:
  explicit ExactPlan(Problem& problem) : problem_(&problem) {
    // Of a long table, the last design may settle it before a kernel is made for each.
    constexpr std::size_t long_table = 1000;
    if (problem.queries.size() > long_table) {
      adopt(engine::choose(std::vector{problem.job(problem.queries.size() - 1)}, problem.resources),
            "exact counting of the last design");
      if (!refusal.empty()) return;
    }
    for (std::size_t i = 0; i < problem.queries.size(); ++i) jobs_.push_back(problem.job(i));
    engine::SavedWork saved;
    if (const Options& options = problem.options(); !options.checkpoint.empty()) {
      checkpoint_.emplace(options.checkpoint, options.checkpoint_seconds,
                          engine::Communicator(options.cluster));
      saved = {*checkpoint_, jobs_};
    }
    adopt(engine::choose(jobs_, problem.resources, saved), "exact counting");
    quick |= saved.any();
    // Each process counts only its own work, so several could not agree to stop.
    may_overrun = !saved.any() && problem.options().cluster == nullptr;
  }

  void run(const engine::Context& context, const Deliver& deliver) override {
    for (std::size_t i = 0; i < jobs_.size(); ++i)
      jobs_[i].question = problem_->queries[i].question;
    engine::Context saving = context;
    if (checkpoint_) {
      checkpoint_->begin(identity_of(*problem_));
      saving.checkpoint = &*checkpoint_;
    }
    engine::solve(jobs_, schedule_, saving, [&](std::size_t i, engine::Answer answer) {
      deliver(i, std::make_shared<ExactDistribution>(std::move(answer)));
    });
  }

 private:
  void adopt(engine::Schedule schedule, std::string_view work) {
    schedule_ = std::move(schedule);
    algorithm = schedule_.algorithm_names();
    cost = schedule_.cost;
    quick = schedule_.obstacle.empty() && cost.operations() <= quick_operations &&
            cost.bytes <= quick_bytes;
    if (!schedule_.obstacle.empty())
      refusal = problem_->refusal(work, schedule_.obstacle, "the method monte-carlo");
  }

  Problem* problem_;
  std::vector<engine::Job> jobs_;
  std::optional<engine::Checkpoint> checkpoint_;
  engine::Schedule schedule_;
};

}  // namespace

MethodDefinition exact() {
  return {
      .name = "exact", .preference = 0, .objection = no_objection, .plan = make_plan<ExactPlan>};
}

}  // namespace exactrank::inference
