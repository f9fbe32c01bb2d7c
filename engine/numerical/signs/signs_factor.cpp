// The signed-rank generating function, Π((1 + q^a)/2)^t. Under the tilt θ, a pair of score a counts
// with the chance p = 1/(1 + e^(θa)), independently of the others.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <vector>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/shared/decay.hpp"

namespace exactrank::engine {
namespace {

class TiltedSigns final : public TiltedFactor {
 public:
  TiltedSigns(const std::vector<SignedRun>& all, double tilt) {
    constexpr Real negligible_chance = 1e-32;  // of which 10⁷ pairs stay far below any tolerance
    CompensatedSum sum;
    for (const auto [score, length] : all) {
      const Real odds = std::exp(-Real{tilt} * static_cast<Real>(score));
      sum.add(length * (std::log1p(odds) - std::numbers::ln2_v<Real>));
      if (odds < negligible_chance && !runs_.empty()) {
        left_out_ += 2 * length * static_cast<double>(odds);
        continue;
      }
      const Real chance = odds / (1 + odds);
      runs_.push_back({score, length, chance, length * static_cast<double>(chance * (1 - chance))});
      pairs_ += length;
      operations += 25 * std::bit_width(static_cast<unsigned>(length));
    }
    log_scale = sum.value;
    log_scale_error = 16 * real_epsilon * (pairs_ + std::abs(static_cast<double>(log_scale)));
    operations += 300;
  }

  [[nodiscard]] Rounded at(Frequency frequency, double /*tolerance*/) const override {
    const std::vector<Complex> turns = turns_of(runs_, frequency);
    Complex product = 1;
    double decay = 0;
    for (std::size_t d = 0; d < runs_.size(); ++d) {
      const Run& run = runs_[d];
      const Complex own = 1 - run.chance + run.chance * turns[d];
      product = times(product, run.length == 1 ? own : power(own, run.length));
      decay += run.variance * (1 - static_cast<double>(turns[d].real()));
    }
    // A dozen roundings for each pair, beside the bound on the others.
    return {product, 32 * real_epsilon * pairs_ * std::exp(0.6 - decay) + left_out_};
  }

  // A low score turns little within the interval, so its own least term will do. Up to a half turn,
  // 1 − cos x is at least (x²/2)(1 − x²/24)².
  [[nodiscard]] double decay(double centre, double half_width, double enough) const override {
    if (centre <= half_width) return 0;
    constexpr double turn = 2 * std::numbers::pi;
    double sum = 0;
    auto run = runs_.begin();
    for (; run != runs_.end() && sum < enough; ++run) {
      const auto score = static_cast<double>(run->score);
      if (score * half_width > 1.5) break;
      const double angle = score * centre;
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): the angle is positive, and `round` is a call
      const auto turns = static_cast<std::int64_t>(angle * (1 / turn) + 0.5);
      const auto whole_turns = static_cast<double>(turns);
      const double least =
          std::max(0.0, std::abs(angle - turn * whole_turns) - score * half_width - 1e-15 * angle);
      const double chord = least * (1 - least * least * (1.0 / 24));
      sum += run->variance * chord * chord * (0.5 - 1e-9);
    }
    return sum + windowed_decay<Run>({run, runs_.end()}, centre, half_width, enough - sum);
  }

 private:
  struct Run {
    std::int64_t score;
    int length;
    Real chance;
    double variance;
  };

  std::vector<Run> runs_;
  double pairs_ = 0;
  double left_out_ = 0;
};

class SignsFactor final : public Factor {
 public:
  explicit SignsFactor(std::vector<SignedRun> runs) : runs_(std::move(runs)) {
    for (const auto [score, length] : runs_) range_ += score * length;
  }

  [[nodiscard]] std::int64_t range() const override { return range_; }

  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    Cumulants sum;
    for (const auto [whole, length] : runs_) {
      const auto score = static_cast<double>(whole);
      const double fall = std::expm1(-tilt * score);
      const double chance = std::exp(-tilt * score) / (2 + fall);
      sum = {sum.log_scale + length * std::log1p(fall / 2), sum.mean + length * chance * score,
             sum.variance + length * chance * (1 - chance) * score * score};
    }
    return sum;
  }

  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedSigns>(runs_, tilt);
  }

 private:
  std::vector<SignedRun> runs_;
  std::int64_t range_ = 0;
};

}  // namespace

std::unique_ptr<Factor> signs_factor(std::vector<SignedRun> runs) {
  return std::make_unique<SignsFactor>(std::move(runs));
}

}  // namespace exactrank::engine
