// With q = e^(−θ + iφ) and G(q) = E q^X, the tail P(X ≤ x) is the mean over φ of G(q) q^−x/(1 − q).
// On the circle through the saddle point the terms hardly cancel, so the relative error is the same
// in any tail. It has three parts, and each is bounded:
//   aliasing  by the trapezoid rule on L points (see aliasing.hpp);
//   skipping  the factors bound |G| on intervals of φ, which are halved until each is negligible or
//             is a single point. That leaves the main peak, and the side peaks of heavy ties;
//   rounding  each factor bounds its own.
// Where X is not whole, the sum stops at a frequency J. A trigonometric polynomial of that degree
// lies on either side of the tail's indicator, which bounds the error by 2.4 Σ|G|/J.
// Source: that is Vaaler's (1985) bound. The integral and Chernoff's bound are classical; we
// know of none for the rest.
#include "engine/numerical/contour/local_tails.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/numerical/contour/aliasing.hpp"
#include "engine/numerical/shared/trapezoid.hpp"

namespace exactrank::engine {
namespace {

class Contour final : public LocalTails {
 public:
  Contour(const Factors& factors, std::int64_t x, double tilt, double tolerance,
          const std::optional<StrataGrid>& grid)
      : tilt_(tilt), tolerance_(tolerance), grid_(grid) {
    for (const auto& factor : factors) {
      const TiltedFactor& own = *factors_.emplace_back(factor->tilted(tilt));
      log_scale_ += own.log_scale;
      log_scale_error_ +=
          own.log_scale_error + real_epsilon * static_cast<double>(std::abs(log_scale_));
      point_operations_ += own.operations;
    }
    period_ = aliasing_.emplace(factors, x, tilt, log_scale_, tolerance).shortest_period();
    last_ = period_ / 2;
    if (!is_rounded(grid)) return;
    // The tail is about Σ|G| · 2/(θL) of the scale, so this J leaves 3·10⁻⁹ of it.
    const auto unit = static_cast<std::int64_t>(numerator(grid->unit));
    period_ += unit - period_ % unit;
    last_ = std::llround(static_cast<double>(period_) * std::min(4e8 * tilt, 0.125));
    blur_ = 2.4 / static_cast<double>(last_) +
            2.0 * StrataGrid::rounding / static_cast<double>(period_);
  }

  /// Keeps the frequencies of 0 … L/2 that matter. The weights sum to about ln L over π, so a
  /// tenth of the tolerance for each keeps what is skipped near the tolerance. False if more than
  /// about `most_operations` would be needed.
  bool choose_frequencies(double most_operations, const Context& context) {
    double operations = 0;
    std::vector<std::pair<std::int64_t, std::int64_t>> open{{0, last_}};
    if (grid_) {
      const FrequencySieve sieve(*grid_, factors_, period_, last_);
      if ((operations = sieve.operations()) > most_operations) return false;
      const auto sifted =
          sieve.sift([this](std::int64_t index) { return weight(index); }, tolerance_,
                     (most_operations - operations) / point_operations_, context);
      if (!sifted) return false;
      std::tie(open, neglected_) = *sifted;
    }
    while (!open.empty()) {
      const auto [low, high] = open.back();
      open.pop_back();
      // Most of the strata's frequencies are so high that they weigh next to nothing.
      const double enough =
          std::log(10 / tolerance_ *
                   (grid_ ? std::min(1.0, weight(low) * static_cast<double>(high - low + 1)) : 1));
      const double before = operations;
      const double decay = decay_within(low, high, enough, operations);
      context.spend(operations - before);
      if (decay >= enough) {
        neglected_ += std::exp(-decay) * weight(low) * static_cast<double>(high - low + 1);
      } else if (low == high) {
        context.check();
        kept_.push_back(low);
        operations += point_operations_;
      } else {
        open.insert(open.end(), {{(low + high) / 2 + 1, high}, {low, (low + high) / 2}});
      }
      if (operations > most_operations) return false;
    }
    return true;
  }

  void evaluate(const Context& context) {
    context.spend(static_cast<double>(kept_.size()) * point_operations_);
    const auto grain = static_cast<std::size_t>(1 + 1e5 / point_operations_);
    rule_ = {tilt_, period_, kept_.size()};
    std::vector<double> errors(kept_.size());
    parallel_ranges(kept_.size(), grain, [&](std::size_t begin, std::size_t end) {
      context.check();
      for (std::size_t i = begin; i < end; ++i) {
        const auto [value, error] = product_at(kept_[i]);
        rule_.set(i, kept_[i], value);
        errors[i] = error;
      }
    });
    for (const double error : errors) neglected_ += error;
  }

  [[nodiscard]] BoundedTail at_most(std::int64_t x) const override {
    BoundedTail tail = aliasing_.value().tail(x, period_, rule_.at_most(x), neglected_);
    tail.relative_error += log_scale_error_;
    return tail;
  }

 private:
  [[nodiscard]] double angle(double index) const {
    return 2 * std::numbers::pi * index / static_cast<double>(period_);
  }

  /// The most that a frequency and its conjugate weigh: 2/(L |1 − q|).
  [[nodiscard]] double weight(std::int64_t index) const {
    const double across =
        2 * std::exp(-tilt_ / 2) * std::sin(angle(static_cast<double>(index)) / 2);
    return 2 / (static_cast<double>(period_) * std::hypot(std::expm1(-tilt_), across)) + blur_;
  }

  [[nodiscard]] double decay_within(std::int64_t low, std::int64_t high, double enough,
                                    double& operations) const {
    double decay = 0;
    for (std::size_t i = 0; i < factors_.size() && decay < enough; ++i) {
      decay += factors_[i]->decay(angle(static_cast<double>(low + high) / 2),
                                  angle(static_cast<double>(high - low) / 2), enough - decay);
      operations += factors_[i]->operations / 10;
    }
    return decay;
  }

  /// Returns G, with the most that its error can add to the tail.
  [[nodiscard]] Rounded product_at(std::int64_t index) const {
    const Frequency frequency{index, period_};
    const double negligible = tolerance_ / 10 / (grid_ ? std::min(1.0, weight(index)) : 1);
    Rounded product{1, 0};
    for (const auto& factor : factors_) {
      const Rounded own = factor->at(frequency, negligible / static_cast<double>(factors_.size()));
      const auto before = static_cast<double>(std::abs(product.value));
      product = {times(product.value, own.value),
                 before * own.error + (product.error + 4 * real_epsilon * before) *
                                          (static_cast<double>(std::abs(own.value)) + own.error)};
      const double bound = static_cast<double>(std::abs(product.value)) + product.error;
      if (bound < negligible) return {0, bound * weight(index)};  // the other factors are at most 1
    }
    const auto modulus = static_cast<double>(std::abs(product.value));
    return {product.value,
            (product.error + 32 * real_epsilon * modulus) * weight(index) + blur_ * modulus};
  }

  double tilt_;
  double tolerance_;
  std::optional<StrataGrid> grid_;
  TiltedFactors factors_;
  Real log_scale_ = 0;
  double log_scale_error_ = 0;
  double point_operations_ = 0;
  std::int64_t period_ = 0;
  std::int64_t last_ = 0;  ///< frequency
  double blur_ = 0;        ///< the error for each unit of |G|, where X is not whole
  std::optional<Aliasing> aliasing_;
  std::vector<std::int64_t> kept_;  ///< These are the frequencies that matter.
  Trapezoid rule_;
  double neglected_ = 0;  ///< the bound on skipping and rounding
};

}  // namespace

std::unique_ptr<LocalTails> contour_tails(const Factors& factors, std::int64_t x, double tilt,
                                          double tolerance, double most_operations,
                                          const Context& context,
                                          const std::optional<StrataGrid>& grid) {
  auto contour = std::make_unique<Contour>(factors, x, tilt, tolerance, grid);
  if (!contour->choose_frequencies(most_operations, context)) return nullptr;
  contour->evaluate(context);
  return contour;
}

}  // namespace exactrank::engine
