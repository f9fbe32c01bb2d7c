// What a method is asked, and what its folder here says about it.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "inference/null_distribution.hpp"
#include "kernels/definition.hpp"

namespace exactrank::inference {

struct Query {
  kernels::CheckedDesign design;
  engine::Question question;
  bool takes_stand_in = false;              ///< the result can note that a law is only approximate
  mutable kernels::KernelPointer kernel{};  ///< It is built once, when it is first needed.
};

inline bool has_fixed_draws(const Options& options) {
  return options.fixed_draws || options.draws != default_draws;
}

/// Questions about designs of one statistic.
struct Problem {
  kernels::Definition definition;
  std::vector<Query> queries;
  engine::Resources resources;

  [[nodiscard]] const Options& options() const { return resources.options(); }
  [[nodiscard]] bool whole() const { return queries.front().question.whole; }
  [[nodiscard]] engine::Job job(std::size_t query) const {
    const Query& own = queries[query];
    if (own.kernel == nullptr) own.kernel = definition.kernel(own.design);
    return {own.kernel, own.question};
  }

  /// Whether the numerical method has a bound on its error here, and is as good as a count.
  [[nodiscard]] bool has_product_form() const;

  /// Returns what `auto` may give the next method, after those that gave way to it.
  [[nodiscard]] double operations_left() const;

  /// The message for work beyond the limits. `way_out` is the method's own advice.
  [[nodiscard]] std::string refusal(std::string_view work, std::string_view obstacle,
                                    std::string_view way_out) const;
};

using SharedNull = std::shared_ptr<NullDistribution>;
/// Takes the result of the query with this index.
using TakeNull = std::function<void(std::size_t, SharedNull)>;

/// One method's way to answer a problem.
class MethodPlan {
 public:
  virtual ~MethodPlan() = default;

  /// Delivers in the queries' order, on the calling thread. Thresholds may have been added to the
  /// questions since the plan was made.
  virtual void run(const engine::Context& context, const TakeNull& deliver) = 0;

  std::string algorithm;
  engine::Cost cost;
  bool quick = true;         ///< enough for `auto`
  bool may_overrun = false;  ///< `auto` may stop it, and take the next method
  std::string refusal;       ///< why the work is beyond the limits; empty if it is not
};

struct MethodDefinition {
  std::string_view name;
  /// `auto` takes the first method in this order that applies and is quick, or else the last.
  int preference;
  /// Why the method does not apply; empty if it does.
  std::string (*objection)(const Problem&);
  /// The problem outlives the plan.
  std::unique_ptr<MethodPlan> (*plan)(Problem&);
};

template <class OwnPlan>
std::unique_ptr<MethodPlan> make_plan(Problem& problem) {
  return std::make_unique<OwnPlan>(problem);
}

inline std::string no_objection(const Problem& /*problem*/) { return {}; }

MethodDefinition definition_of(Method method);

struct Choice {
  Method method = Method::automatic;
  std::unique_ptr<MethodPlan> plan{};
};

/// Of the methods that come after `passed` and apply, the first that is quick, or else the last.
Choice first_quick(Problem& problem, Method passed);

#define EXACTRANK_METHOD(name) MethodDefinition name();
#include "exactrank/methods.def"
#undef EXACTRANK_METHOD

/// About ten seconds, and the memory to spare, of an ordinary laptop.
inline constexpr double quick_operations = 1.2e10;
inline constexpr double quick_bytes = 4e9;
/// Under `auto`, the methods that one call tries share this much work.
inline constexpr double call_operations = 1.5e10;

}  // namespace exactrank::inference
