// Questions about the null distributions of one statistic.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/runtime/context.hpp"
#include "inference/null_distribution.hpp"
#include "kernels/definition.hpp"

namespace exactrank::inference {

struct Query {
  kernels::CheckedDesign design;
  engine::Question question;
  bool takes_stand_in = false;              ///< The result can note that a law is only approximate.
  mutable kernels::KernelPointer kernel{};  ///< It is built once, when it is first needed.
};

struct Problem {
  kernels::Definition definition;
  std::vector<Query> queries;
  std::shared_ptr<engine::Resources> resources;

  [[nodiscard]] std::size_t items() const { return queries.size(); }
  [[nodiscard]] const Options& options() const { return resources->options(); }
  [[nodiscard]] bool whole() const { return queries.front().question.whole; }
  [[nodiscard]] engine::Job job(std::size_t query) const {
    const Query& own = queries[query];
    if (own.kernel == nullptr) own.kernel = definition.kernel(own.design);
    return {own.kernel, own.question};
  }
  /// Returns the message for work beyond the limits.
  [[nodiscard]] std::string refusal(Method method, std::string_view obstacle) const;
};

using SharedNull = std::shared_ptr<NullDistribution>;

}  // namespace exactrank::inference
