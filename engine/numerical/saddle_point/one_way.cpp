// If each value chose its group freely, with odds e^(α_j + θ_j·score), the groups' sizes would be
// nearly normal. Conditioning on the true sizes gives the double saddle point (Skovgaard, 1987):
//   K(θ) ≈ G(θ) − G(0),   G = min over α of [Σ_i ln Σ_j e^(α_j + θ_j s_i) − Σ n_j α_j] − ½ ln det
//   H,
// where H is the sizes' covariance at that α.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "engine/numerical/moments/shares.hpp"
#include "engine/numerical/saddle_point/generating.hpp"

namespace exactrank::engine::saddle {
namespace {

using moments::Share;
using moments::Shares;

class OneWayGenerating final : public Generating {
 public:
  // The rule's error grows as N/bins⁴.
  explicit OneWayGenerating(const Block& block)
      : sizes_(block.sizes.begin(), block.sizes.end()), values_(block.size()) {
    const Shares scores = moments::shares_of(block, 1);
    width_ = (scores.back().score - scores.front().score) / (3 * std::pow(values_, 0.25));
    nodes_ = moments::coarsened(scores, width_);
    const auto groups = static_cast<double>(sizes_.size());
    operations = 5 * static_cast<double>(nodes_.size()) * (10 + groups * (3 + groups / 2));
    null_ = minimum(std::vector<double>(sizes_.size()));
  }

  void log_means(std::span<const double> slopes, std::span<double> logs,
                 InstructionSet /*set*/) const override {
    for (std::size_t i = 0; i < logs.size(); ++i)
      logs[i] = minimum(slopes.subspan(i * sizes_.size(), sizes_.size())).value - null_.value;
  }

  // The first term is Stirling's next, and the second is that of the Gauss rule.
  [[nodiscard]] double error(std::span<const double> slopes) const override {
    const double range = width_ * (std::ranges::max(slopes) - std::ranges::min(slopes));
    return std::abs(minimum(slopes).inverse_variances - null_.inverse_variances) / 12 +
           values_ * std::pow(range, 4) / 1e5;
  }

 private:
  struct Minimum {
    double value = std::nan("");
    double inverse_variances = 0;
  };

  /// Under a strong tilt the groups take the scores in turn, so neighbours' odds are even where
  /// one's values end. That gives the first guess at α.
  [[nodiscard]] std::vector<double> first_offsets(std::span<const double> slopes) const {
    std::vector<std::size_t> order(sizes_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t j) { return slopes[j]; });
    std::vector<double> offsets(sizes_.size());
    double offset = 0;
    double left = 0;
    for (std::size_t i = 0, node = 0; i < order.size(); ++i) {
      for (; node + 1 < nodes_.size() && left > nodes_[node].count; ++node)
        left -= nodes_[node].count;
      if (i > 0) offset -= (slopes[order[i]] - slopes[order[i - 1]]) * nodes_[node].score;
      offsets[order[i]] = offset + std::log(sizes_[order[i]]);
      left += sizes_[order[i]];
    }
    return offsets;
  }

  // Newton's method multiplies the odds, so the exponentials are needed only once.
  [[nodiscard]] Minimum minimum(std::span<const double> slopes) const {
    constexpr int most_steps = 60;
    const std::size_t k = sizes_.size();
    std::vector<double> step = first_offsets(slopes);
    std::vector<double> chances(nodes_.size() * k);
    double value = -std::inner_product(step.begin(), step.end(), sizes_.begin(), 0.0);
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const std::span own = std::span(chances).subspan(i * k, k);
      for (std::size_t j = 0; j < k; ++j) own[j] = step[j] + slopes[j] * nodes_[i].score;
      const double top = std::ranges::max(own);
      for (double& chance : own) chance = std::exp(chance - top);
      value += nodes_[i].count * top;
    }
    std::vector<double> factors(k, 1);
    std::vector<double> hessian(k * k);
    for (int steps = 0; steps < most_steps; ++steps) {
      value += rescale(chances, factors, step, hessian);
      Minimum found{value};
      const double decrement = solve(hessian, step, found);
      if (decrement < 1e-7) return found;
      const double damping = std::max({1.0, std::ranges::max(step), -std::ranges::min(step)});
      for (std::size_t j = 0; j < k; ++j) {
        factors[j] = std::exp(step[j] / damping);
        value -= sizes_[j] * step[j] / damping;
      }
    }
    return {};
  }

  /// Multiplies each node's odds, and makes them chances. It writes the sizes' shortfalls and their
  /// covariance, and returns the sum of the logarithms of what it divided by.
  double rescale(std::vector<double>& chances, const std::vector<double>& factors,
                 std::vector<double>& shortfalls, std::vector<double>& hessian) const {
    const std::size_t k = sizes_.size();
    shortfalls = sizes_;
    std::ranges::fill(hessian, 0);
    double logs = 0;
    for (double* own = chances.data(); const Share& node : nodes_) {
      double sum = 0;
      for (std::size_t j = 0; j < k; ++j) sum += own[j] *= factors[j];
      logs += node.count * std::log(sum);
      for (std::size_t j = 0; j < k; ++j) {
        const double expected = node.count * (own[j] /= sum);
        shortfalls[j] -= expected;
        hessian[j * k + j] += expected;
        for (std::size_t l = 0; l <= j; ++l) hessian[j * k + l] -= expected * own[l];
      }
      own += k;
    }
    return logs;
  }

  /// Turns the shortfalls into Newton's step, with the last group's α held fixed. It adds the
  /// determinant's part to the minimum, and returns Newton's decrement.
  double solve(std::vector<double>& hessian, std::vector<double>& step, Minimum& found) const {
    const std::size_t k = sizes_.size();
    double decrement = 0;
    for (std::size_t j = 0; j + 1 < k; ++j) {
      const double pivot = hessian[j * k + j];
      found.value -= std::log(pivot) / 2;
      found.inverse_variances += 1 / pivot;
      decrement += step[j] * step[j] / pivot;
      for (std::size_t i = j + 1; i + 1 < k; ++i) {
        const double ratio = hessian[i * k + j] / pivot;
        step[i] -= ratio * step[j];
        for (std::size_t l = j + 1; l <= i; ++l) hessian[i * k + l] -= ratio * hessian[l * k + j];
      }
    }
    step.back() = 0;
    for (std::size_t j = k - 1; j-- > 0;) {
      for (std::size_t i = j + 1; i + 1 < k; ++i) step[j] -= hessian[i * k + j] * step[i];
      step[j] /= hessian[j * k + j];
    }
    return decrement;
  }

  std::vector<double> sizes_;
  double values_;
  double width_;  ///< Scores within this of each other are replaced by two nodes.
  Shares nodes_;
  Minimum null_;
};

}  // namespace

std::unique_ptr<Generating> one_way_generating(const Block& block) {
  return std::make_unique<OneWayGenerating>(block);
}

}  // namespace exactrank::engine::saddle
