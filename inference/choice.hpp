// The one loop that chooses a method. It takes the first way in a table that applies and is within
// its budget. If that way then overruns its estimate, or cannot keep its error, it gives way to the
// next. A problem has one item or many, such as the designs of a table, and all get one method.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/budgets.hpp"

namespace exactrank::inference {

/// Takes the result for the item with this index.
template <class Result>
using Deliver = std::function<void(std::size_t, Result)>;

/// One way's plan for an item, or for several that share their work.
template <class Result>
struct Attempt {
  std::string algorithm;
  engine::Cost cost;
  /// It delivers in the items' order, on the calling thread.
  std::function<void(const engine::Context&, const Deliver<Result>&)> run;
  std::size_t items = 1;
  bool stoppable = true;   ///< It counts its work as it goes, and may be stopped.
  bool insists = false;    ///< It is taken whatever the budget says.
  std::string obstacle{};  ///< If it is beyond the limits for more than its cost, this says why.
};

template <class Problem, class Result>
struct Way {
  Method method;
  double Budget::*allowance;
  /// Plans the work from this item on. It returns nothing if the way does not apply.
  std::optional<Attempt<Result>> (*plan)(Problem&, std::size_t item, const Budget&);
  /// Some ways often give way by design, so the user gets no note.
  bool gives_way_quietly = false;
};

/// Returns the work that the next method may have, after those that gave way to it.
inline double operations_left(const engine::Resources& resources) {
  return std::max(call_operations - resources.spent(), call_operations / 6);
}

/// A `Problem` has `items()` and `resources`, and words the `refusal(method, obstacle)`.
template <class Problem, class Result>
class Choice {
 public:
  /// A method may have several stretches of the table, and all the items take their ways from one.
  /// If a method is `asked` for, no budget holds it back. Throws `LimitExceeded` if the work is
  /// beyond the limits.
  Choice(Problem& problem, std::span<const Way<Problem, Result>> ways, Method asked,
         const Budget& budget)
      : problem_(&problem),
        ways_(ways),
        asked_(asked),
        budget_(budget),
        first_way_(problem.items()) {
    choose_from(0);
  }

  /// This is false if no way applies within its budget.
  [[nodiscard]] bool found() const { return !steps_.empty(); }
  [[nodiscard]] Method method() const { return ways_[steps_.front().way].method; }
  [[nodiscard]] const engine::Cost& cost() const { return steps_.back().cost_so_far; }
  /// These say which methods gave way.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  [[nodiscard]] Plan outline() const {
    std::set<std::string_view> algorithms;
    for (const Step& step : steps_) algorithms.insert(step.attempt.algorithm);
    return {method(), engine::joined(algorithms), cost().operations(),
            engine::seconds_for(cost(), *problem_->resources), cost().bytes + engine::base_bytes};
  }

  /// Delivers nothing if every way within the budget gives way. While the method could still
  /// change, results are held back.
  void run(const engine::Context& context, const Deliver<Result>& deliver) {
    std::vector<Result> held;
    const Deliver<Result> hold = [&held](std::size_t /*item*/, Result result) {
      held.push_back(std::move(result));
    };
    for (std::size_t next = 0; next < steps_.size();) {
      const std::string_view cause =
          try_step(next, context, may_stop(steps_[next]) ? hold : deliver);
      if (cause.empty()) {
        ++next;
      } else if (!plan_rest(next)) {
        give_way(steps_[next].way, cause);
        held.clear();
        next = 0;
      }
    }
    for (std::size_t item = 0; item < held.size(); ++item) deliver(item, std::move(held[item]));
  }

 private:
  struct Step {
    std::size_t item;
    std::size_t way;
    Attempt<Result> attempt;
    engine::Cost cost_so_far;
  };

  [[nodiscard]] bool automatic() const { return asked_ == Method::automatic; }
  [[nodiscard]] bool may_stop(const Step& step) const {
    return automatic() && step.attempt.stoppable;
  }

  [[nodiscard]] bool within_budget(const Step& step) const {
    const engine::Cost& cost = step.cost_so_far;
    const double allowance = budget_.*ways_[step.way].allowance;
    // An allowance beyond a call's is the way's own, and is not shared.
    const double most = allowance > call_operations
                            ? allowance
                            : std::min(allowance, operations_left(*problem_->resources));
    return step.attempt.insists || allowance >= unlimited ||
           (cost.operations() <= most && cost.bytes <= quick_bytes && obstacle_to(step).empty());
  }

  [[nodiscard]] std::string obstacle_to(const Step& step) const {
    return step.attempt.obstacle.empty()
               ? engine::obstacle_to(step.cost_so_far, *problem_->resources)
               : step.attempt.obstacle;
  }

  /// Finds the first way in the stretch that the item has not tried, and that will do.
  std::optional<Step> step_for(std::size_t item, const engine::Cost& before) {
    for (std::size_t way = stretch_;
         way < ways_.size() && ways_[way].method == ways_[stretch_].method; ++way) {
      if (way < first_way_[item] || (automatic() && budget_.*ways_[way].allowance == 0)) continue;
      std::optional<Attempt<Result>> attempt = ways_[way].plan(*problem_, item, budget_);
      if (!attempt) continue;
      const engine::Cost cost = engine::Cost(before).then(attempt->cost);
      Step step{item, way, std::move(*attempt), cost};
      if (!automatic() || within_budget(step)) return step;
    }
    return {};
  }

  /// Keeps the first `kept` steps, and plans the other items in the stretch, if it can.
  bool plan(std::size_t kept) {
    std::vector<Step> rest;
    for (std::size_t item = kept == 0 ? 0 : steps_[kept].item; item < first_way_.size();
         item += rest.back().attempt.items) {
      std::optional<Step> step =
          step_for(item, rest.empty() ? engine::Cost() : rest.back().cost_so_far);
      if (!step) return false;
      rest.push_back(std::move(*step));
    }
    if (const std::string obstacle = obstacle_to(rest.back()); !obstacle.empty())
      throw LimitExceeded(problem_->refusal(ways_[stretch_].method, obstacle));
    steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(kept), steps_.end());
    steps_.insert(steps_.end(), rest.begin(), rest.end());
    return true;
  }

  void choose_from(std::size_t way) {
    steps_.clear();
    for (stretch_ = way; stretch_ < ways_.size(); ++stretch_) {
      const Method method = ways_[stretch_].method;
      const bool opens = stretch_ == 0 || ways_[stretch_ - 1].method != method;
      if (opens && (automatic() || method == asked_) && plan(0)) return;
    }
  }

  /// After a step has failed, this looks for another way of the same method.
  bool plan_rest(std::size_t failed) {
    first_way_[steps_[failed].item] = steps_[failed].way + 1;
    return plan(failed);
  }

  void give_way(std::size_t way, std::string_view cause) {
    choose_from(way + 1);
    if (!ways_[way].gives_way_quietly) failures_[ways_[way].method] = cause;
    notes_.clear();
    for (const auto& [failed, why] : failures_) {
      if (found() && failed != method())
        notes_.push_back(engine::text("The method ", name_of(failed), " ", why,
                                      ", and gave way to ", name_of(method()), "."));
    }
  }

  /// Returns why the step stopped, or nothing if it finished. Stopping work of less than a few
  /// seconds would save little, unless the whole allowance is smaller still.
  std::string_view try_step(std::size_t place, const engine::Context& context,
                            const Deliver<Result>& deliver) {
    constexpr double least_estimate = 1e9;
    constexpr double least_bytes = 1e8;
    const Step& step = steps_[place];
    engine::Resources& resources = *context.resources;
    if (resources.brief &&
        (step.attempt.cost.operations() > brief_operations || !step.attempt.stoppable))
      throw engine::NotBrief();
    const double estimate = std::max(step.attempt.cost.operations(),
                                     std::min(budget_.*ways_[step.way].allowance, least_estimate));
    resources.limit_work(
        may_stop(step) ? std::min(budget_.overrun * estimate, 0.8 * operations_left(resources))
                       : HUGE_VAL);
    if (resources.brief)
      resources.limit_work(std::min(resources.work_left(), 2 * brief_operations));
    // Each thread may hold a copy of what was estimated for one.
    const double bytes = step.attempt.cost.bytes;
    resources.memory().allow(may_stop(step) ? budget_.overrun * std::max(bytes, least_bytes) +
                                                  resources.threads() * bytes
                                            : HUGE_VAL);
    std::string_view cause;
    try {
      const double share =
          static_cast<double>(step.attempt.items) / static_cast<double>(first_way_.size());
      resources.execute([&] { step.attempt.run(context.part(share), deliver); },
                        step.attempt.cost.parallel);
    } catch (const engine::Overrun&) {
      if (resources.brief) throw engine::NotBrief();
      cause = "took far more work or memory than was estimated";
    } catch (const LimitExceeded&) {
      const bool has_other_way = may_stop(step) || (step.attempt.items == 1 && has_later_way(step));
      if (!has_other_way) throw;
      cause = "could not finish within the limits";
    }
    resources.limit_work(HUGE_VAL);
    resources.memory().allow(HUGE_VAL);
    return cause;
  }

  bool has_later_way(const Step& step) {
    first_way_[step.item] = step.way + 1;
    return step_for(step.item, {}).has_value();
  }

  Problem* problem_;
  std::span<const Way<Problem, Result>> ways_;
  Method asked_;
  Budget budget_;
  std::vector<std::size_t> first_way_;  ///< For each item, the ways before this one have failed.
  std::size_t stretch_ = 0;             ///< The ways that are in use begin here.
  std::vector<Step> steps_;
  std::map<Method, std::string_view> failures_;
  std::vector<std::string> notes_;
};

}  // namespace exactrank::inference
