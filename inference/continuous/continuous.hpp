// Tails and critical values from a continuous law.
#pragma once

#include <optional>
#include <string>

#include "inference/null_distribution.hpp"
#include "kernels/definition.hpp"
#include "laws/law.hpp"

namespace exactrank::inference {

/// For results that carry no notes: why the law must be refused, if it is only a stand-in.
std::string stand_in_refusal(const kernels::Definition& definition,
                             const kernels::CheckedDesign& design);

class ContinuousDistribution final : public NullDistribution {
 public:
  ContinuousDistribution(Method method, laws::LawPointer law)
      : NullDistribution(method), law_(std::move(law)) {}

  [[nodiscard]] Tail tail_at(double x) const;
  [[nodiscard]] Tail tail_at(const Value& x) const override { return tail_at(x.to_double()); }
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override;

 private:
  laws::LawPointer law_;
};

}  // namespace exactrank::inference
