// The ways to find a null distribution. Each method has a folder here.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "engine/numerical/route.hpp"
#include "inference/choice.hpp"
#include "inference/problem.hpp"

namespace exactrank::inference {

using TakeNull = Deliver<SharedNull>;
/// The problem outlives the attempt, and thresholds may be added to its questions before it runs.
using NullAttempt = std::optional<Attempt<SharedNull>>;

std::span<const Way<Problem, SharedNull>> ways_to_null();

/// Says why a method that was asked for has no way to answer the problem.
std::string objection_to(Method method, const Problem& problem);

NullAttempt plan_count(Problem& problem, std::size_t query, const Budget& budget);
NullAttempt plan_count_of_tails(Problem& problem, std::size_t query, const Budget& budget);
NullAttempt plan_route(const engine::Route& route, const Problem& problem, std::size_t query);
NullAttempt plan_simulation(Problem& problem, std::size_t query, const Budget& budget);
NullAttempt plan_law(Problem& problem, std::size_t query, const Budget& budget);
NullAttempt plan_normal_theory(Problem& problem, std::size_t query, const Budget& budget);

}  // namespace exactrank::inference
