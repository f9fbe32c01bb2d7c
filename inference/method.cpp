#include "inference/method.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "engine/arithmetic/text.hpp"
#include "engine/numerical/numerical.hpp"
#include "kernels/names.hpp"

namespace exactrank {
namespace {

constexpr std::array method_list{
#define EXACTRANK_METHOD(name) &inference::name,
#include "exactrank/methods.def"
#undef EXACTRANK_METHOD
};

}  // namespace

inference::MethodDefinition inference::definition_of(Method method) {
  return method_list.at(static_cast<std::size_t>(method) - 1)();
}

inference::Choice inference::first_quick(Problem& problem, Method passed) {
  const auto preference = [](Method method) { return definition_of(method).preference; };
  std::vector<Method> order = methods();
  std::ranges::sort(order, {}, preference);
  Choice choice;
  for (const Method method : order) {
    const MethodDefinition candidate = definition_of(method);
    if (preference(method) <= preference(passed) || !candidate.objection(problem).empty()) continue;
    choice = {method, candidate.plan(problem)};
    if (choice.plan->quick) break;
  }
  return choice;
}

bool inference::Problem::has_product_form() const {
  return engine::product_form_of(*job(0).kernel).has_value();
}

double inference::Problem::operations_left() const {
  return std::max(call_operations - resources.spent(), call_operations / 6);
}

std::string inference::Problem::refusal(std::string_view work, std::string_view obstacle,
                                        std::string_view way_out) const {
  const double digits = queries.back().design.layout.log_total() / std::numbers::ln10;
  return engine::text(work, " for ", definition.info.name, " (about 10^", std::llround(digits),
                      " allocations) ", obstacle, "; use ", way_out,
                      asymptotic().objection(*this).empty() ? " or the method asymptotic" : "",
                      options().algorithm == "auto" ? "" : ", the algorithm auto",
                      ", a smaller design, or more memory or threads");
}

std::vector<Method> methods() {
  std::vector<Method> all;
  for (std::size_t i = 1; i <= method_list.size(); ++i) all.push_back(static_cast<Method>(i));
  return all;
}

std::string_view name_of(Method method) {
  return method == Method::automatic ? "auto" : inference::definition_of(method).name;
}

Method method_named(std::string_view name) {
  std::vector names{name_of(Method::automatic)};
  for (const Method method : methods()) names.push_back(name_of(method));
  return static_cast<Method>(kernels::place_of_name("method", names, name));
}

}  // namespace exactrank
