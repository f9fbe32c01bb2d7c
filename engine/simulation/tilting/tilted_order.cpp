// Mallows's law (1957), in which each inversion multiplies the chance by q = e^(−2θ). Among R
// values that are left, the next is one of the lowest r with chance (1 − qʳ)/(1 − qᴿ). With
//   g(n) = Σ_{i≤n} ln(sinh iθ / (i sinh θ)),
// K is g(N) − Σ g(n_j). Tied values are dealt as if they differed, and summing over their orders
// gives a run of t values, c_j of them in group j, the surplus g(t) − Σ g(c_j).
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/tilting/tilted_law.hpp"

namespace exactrank::engine {
namespace {

class TiltedOrder final : public TiltedLaw {
 public:
  TiltedOrder(const Places& places, const Counts& rising)
      : TiltedLaw(places, rising), leading_(rising.size()) {
    int most = 1;
    for (const Block& block : places.layout().blocks) most = std::max(most, leading_values(block));
    shares_.resize(most + 1);
    logs_.resize(most + 1);
    table_operations = 40.0 * most;
  }

  double tilt_to(double slope) override {
    for (std::size_t i = 1; i < shares_.size(); ++i) {
      const auto n = static_cast<double>(i);
      shares_[i] = -std::expm1(-2 * slope * n);
      logs_[i] = logs_[i - 1] + slope * (n - 1) + std::log(shares_[i] / (n * shares_[1]));
    }
    double log_mean = 0;
    for (const Block& block : places_->layout().blocks) {
      double own = logs_[leading_values(block)];
      for (std::size_t j = 0; j < leading_; ++j) own -= logs_[block.sizes[order_[j]]];
      log_mean += block.repeat * own;
    }
    return log_mean;
  }

  void draw(std::span<Ints> labels, Reals& surplus, LaneRandom& random,
            InstructionSet set) const override {
    std::vector<Ints> before(leading_);
    surplus.fill(0);
    const auto choose = [&](const Places::Run& run, std::uint32_t place,
                            const std::vector<Ints>& left_up_to, Ints& taken) {
      if (place == run.places.begin && run.places.size() > 1)
        std::copy_n(left_up_to.begin(), leading_, before.begin());
      choose_again(std::span(left_up_to).first(leading_), taken, random);
    };
    const auto after = [&](const Places::Run& run, const std::vector<Ints>& left_up_to) {
      if (run.places.size() > 1) add_surplus(before, left_up_to, surplus);
    };
    vectorised(set, [&] { deal(labels, random, choose, after); });
  }

 private:
  [[nodiscard]] int leading_values(const Block& block) const {
    int sum = 0;
    for (std::size_t j = 0; j < leading_; ++j) sum += block.sizes[order_[j]];
    return sum;
  }

  /// Where a place has fallen to the leading groups, this chooses among those.
  void choose_again(std::span<const Ints> left_up_to, Ints& taken, LaneRandom& random) const {
    const double* shares = shares_.data();
    const Ints& all = left_up_to.back();
    Reals point;
    each_lane(
        [&](std::size_t lane) { point[lane] = random.coarse_unit(lane) * shares[all[lane]]; });
    Ints chosen(0);
    for (const Ints& up_to : left_up_to.first(leading_ - 1)) {
      each_lane([&](std::size_t lane) {
        const int own = up_to[lane];
        const int before = chosen[lane];
        chosen[lane] = point[lane] > shares[own] ? own : before;
      });
    }
    each_lane([&](std::size_t lane) {
      const int uniform = taken[lane];
      const int tilted = chosen[lane];
      taken[lane] = uniform < all[lane] ? tilted : uniform;
    });
  }

  void add_surplus(const std::vector<Ints>& before, const std::vector<Ints>& after,
                   Reals& surplus) const {
    const double* logs = logs_.data();
    Ints dealt(0);
    for (std::size_t j = 0; j < leading_; ++j) {
      each_lane([&, &had = before[j], &has = after[j]](std::size_t lane) {
        const int up_to = had[lane] - has[lane];
        surplus[lane] -= logs[up_to - dealt[lane]];
        dealt[lane] = up_to;
      });
    }
    each_lane([&](std::size_t lane) { surplus[lane] += logs[dealt[lane]]; });
  }

  std::size_t leading_;
  std::vector<double> shares_;  ///< These are 1 − qⁿ,
  std::vector<double> logs_;    ///< and these g(n).
};

}  // namespace

std::unique_ptr<TiltedLaw> tilted_order(const Places& places, const Counts& rising) {
  return std::make_unique<TiltedOrder>(places, rising);
}

}  // namespace exactrank::engine
