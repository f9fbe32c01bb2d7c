// The route for two groups' sum of any scores: tails and critical values, with a bound of 1e-4.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "engine/model/sum_order.hpp"
#include "engine/numerical/route.hpp"
#include "engine/numerical/score_sums/sandwich.hpp"
#include "engine/numerical/shared/search.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine::score_sums {
namespace {

constexpr double tail_accuracy = 1e-4;
/// Beside a p-value, a critical value's level decides nothing, and the work goes as its accuracy.
double level_accuracy(const Question& question) {
  return question.thresholds.empty() ? tail_accuracy : 10 * tail_accuracy;
}

Bracket sum_of(Bracket a, Bracket b) {
  if (a.log_unit < b.log_unit) std::swap(a, b);
  const double share = b.error + b.value == 0 ? 0 : std::exp(b.log_unit - a.log_unit);
  return {a.log_unit, a.value + share * b.value, a.error + share * b.error};
}

/// The upper tails of the sum, or of its negative. Indices are as in `SumOrder`.
class Side {
 public:
  Side(const Layout& layout, const CommonScores& scores, int sign, BigInt largest)
      : largest_(std::move(largest)) {
    Rational variance;
    for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
      const Block& block = layout.blocks[b];
      if (std::ranges::min(block.sizes) == 0) continue;
      BigInt squares;
      for (std::size_t run = 0; const int length : block.run_lengths()) {
        const BigInt& score = scores.blocks[b][run++];
        squares += score * score * length;
        if (spacing_ != 1) spacing_ = gcd(spacing_, score - scores.blocks[b].front());
      }
      variance += Rational(squares * block.repeat * block.sizes[0] * block.sizes[1],
                           BigInt(block.size()) * (block.size() - 1));
    }
    deviation_ = sqrt(numerator(variance) / denominator(variance)) + 1;
    for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
      const Block& block = layout.blocks[b];
      if (std::ranges::min(block.sizes) == 0 || block.run_count() == 1) continue;
      // The scores sum to 0, so the smaller group can stand for the first.
      const int turn = block.sizes[0] <= block.sizes[1] ? sign : -sign;
      Stratum& own = strata_.emplace_back(Stratum{{}, std::ranges::min(block.sizes), block.repeat});
      for (const int length : block.run_lengths())
        own.runs.push_back({-turn * ratio(scores.blocks[b][own.runs.size()], deviation_), length});
      std::ranges::stable_sort(own.runs, {}, &InclusionsOf<double>::Run::score);
    }
  }

  /// Returns the logarithm of about Chernoff's bound.
  double log_guess(const BigInt& least) {
    return least > largest_ ? -HUGE_VAL : saddle_at(threshold_of(least)).log_chance;
  }

  /// Aims at a relative error of `tolerance`, or at an error of e^`log_negligible`.
  Bracket at_least(const BigInt& least, double tolerance, double log_negligible,
                   const Context& context) {
    if (least > largest_) return {-HUGE_VAL};
    const double x = threshold_of(least);
    const auto settles = [&](const Bracket& found) {
      return found.error <= tolerance * found.value ||
             std::log(found.error) + found.log_unit <= log_negligible;
    };
    Bracket found = made_ ? made_->at(x) : Bracket{0, 0.5, 0.5};
    if (settles(found)) return found;
    const Saddle saddle = saddle_at(x);
    if (saddle.log_bound <= log_negligible) return {saddle.log_bound, 0.5, 0.5};
    double aim = tolerance;
    // Further tries make up for a poor guess at the hazard rate, and for sums that lie in clusters.
    for (int tries = 0; tries < 4 && aim > tolerance / 40; ++tries) {
      found = made_.emplace(strata_, saddle, ratio(spacing_, deviation_), aim, context).at(x);
      if (settles(found) || made_->complete()) break;
      aim *= 0.6 * tolerance * found.value / found.error;
    }
    return found;
  }

 private:
  /// Returns the next point of the sum's lattice, in deviations.
  [[nodiscard]] double threshold_of(const BigInt& least) const {
    return ratio(spacing_ == 0 ? least : least + (largest_ - least) % spacing_, deviation_);
  }

  /// A saddle serves nearby thresholds too, as a guess and as a bound.
  Saddle saddle_at(double x) {
    if (!saddle_ || std::abs(saddle_->x - x) * saddle_->tilt > 0.5) saddle_.emplace(strata_, x);
    Saddle moved = *saddle_;
    const double rise = moved.tilt * (std::exchange(moved.x, x) - x);
    moved.log_chance = std::min(moved.log_chance + rise, 0.0);
    if (moved.log_bound < 0) moved.log_bound += rise;
    return moved;
  }

  BigInt largest_;
  BigInt spacing_;
  BigInt deviation_;
  std::vector<Stratum> strata_;
  std::optional<Saddle> saddle_;
  std::optional<Sandwich> made_;
};

/// Whether the sum and its negative have one distribution.
bool is_symmetric(const Layout& layout, const CommonScores& scores) {
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Counts lengths = layout.blocks[b].run_lengths();
    const std::vector<BigInt>& own = scores.blocks[b];
    const bool mirrored =
        std::equal(lengths.begin(), lengths.end(), lengths.rbegin()) &&
        std::equal(own.begin(), own.end(), own.rbegin(),
                   [](const BigInt& low, const BigInt& high) { return low == -high; });
    if (!mirrored && layout.blocks[b].sizes[0] != layout.blocks[b].sizes[1]) return false;
  }
  return true;
}

class ScoreTails {
 public:
  ScoreTails(const Kernel& kernel, const CommonScores& scores, const Context& context)
      : order_(kernel, scores), context_(&context) {
    sides_.emplace_back(kernel.layout(), scores, 1, order_.largest_sum());
    if (!is_symmetric(kernel.layout(), scores))
      sides_.emplace_back(kernel.layout(), scores, -1, -order_.least_sum());
  }

  BoundedTail tail(const Value& threshold, double accuracy) {
    const BigInt least = order_.least_reaching(threshold);
    if (least <= order_.lowest()) return {};
    if (least > order_.highest()) return {-HUGE_VAL, 0};
    const Bracket found = bracket(least, 0.9 * accuracy);
    if (!(found.error <= accuracy * found.value)) throw LimitExceeded("");
    return {std::min(0.0, found.log_unit + std::log(found.value)), found.error / found.value};
  }

  NumericalAnswer::Point critical(const Rational& alpha, double accuracy) {
    const auto root_beyond = [this](const BigInt& index) {
      const double near = order_.value(index).to_double();
      return std::copysign(std::sqrt(std::abs(near) + 1), near - 1e-9);
    };
    // Far from the level, a rough tail is enough to steer by.
    const auto tail_at = [&, log_alpha = log_of(alpha)](const Value& value) {
      const BoundedTail rough = tail(value, rough_accuracy);
      return std::abs(rough.log_p - log_alpha) < 2 * rough_accuracy ? tail(value, accuracy) : rough;
    };
    NumericalAnswer::Point found =
        safe_decimal({order_.folded() ? 0 : root_beyond(order_.lowest()),
                      std::abs(root_beyond(order_.highest())), 1, order_.folded() ? 2 : 1},
                     4, alpha, tail_at);
    found.tail = tail(found.value.value(), accuracy);
    return std::isinf(found.tail.log_p) ? NumericalAnswer::Point{found.tail} : found;
  }

 private:
  static constexpr double rough_accuracy = 0.01;

  /// Two sides share the error by their guessed sizes. Below the mean, the tail is the complement
  /// of the other side's.
  Bracket bracket(const BigInt& least, double tolerance) {
    const auto of_side = [&](Side& side, const BigInt& own, double log_scale) {
      const double share = std::exp(std::min(log_scale - side.log_guess(own), 20.0));
      return side.at_least(own, std::min(tolerance * share, 0.05),
                           log_scale + std::log(tolerance / 1000), *context_);
    };
    if (!order_.folded() && least <= 0) {
      const Bracket other = of_side(sides_.back(), 1 - least, std::log(0.6));
      const double unit = std::exp(other.log_unit);
      return {0, 1 - unit * other.value, unit * other.error + 0x1p-52};
    }
    const double upper = sides_.front().log_guess(least);
    if (!order_.folded() || sides_.size() == 1) {
      const Bracket one = of_side(sides_.front(), least, upper);
      return order_.folded() ? sum_of(one, one) : one;
    }
    const double lower = sides_.back().log_guess(least);
    const double log_mean =
        std::max(upper, lower) + std::log((1 + std::exp(-std::abs(upper - lower))) / 2);
    const Bracket first = of_side(sides_.front(), least, log_mean);
    return sum_of(first, of_side(sides_.back(), least, log_mean));
  }

  SumOrder order_;
  const Context* context_;
  std::vector<Side> sides_;
};

Cost score_tails_cost(const Job& job) {
  constexpr double term_operations = 150;
  constexpr double set_up_a_run = 3e3;
  constexpr double enveloped_variance = 30;  // From about here, the envelope clears most octets.
  const Layout& layout = job.kernel->layout();
  double octet = 0;
  double runs = 0;
  double variance = 0;
  for (const Block& block : layout.blocks) {
    const int chosen = std::ranges::min(block.sizes);
    octet += octet_operations(block.size(), chosen, block.run_count());
    runs += static_cast<double>(block.run_count());
    variance +=
        block.repeat * std::max(0.0, 1.0 * chosen * (block.size() - chosen) / block.size() - 2);
  }
  const auto cost_at = [&](double accuracy) {
    const double frequencies = typical_frequencies(accuracy);
    return variance < enveloped_variance
               ? Cost{frequencies * (octet / 8 + term_operations), set_up_a_run * runs,
                      100 * frequencies}
               : Cost{0.5 * frequencies / std::sqrt(variance) * envelope_a_run * runs,
                      2 * octet + set_up_a_run * runs, 300 * runs};
  };
  const double sides = job.kernel->traits().squared_sum->takes_sign ? 1 : 2;
  const Question& question = job.question;
  return Cost()
      .then(cost_at(tail_accuracy), sides * static_cast<double>(question.thresholds.size()))
      .then(cost_at(level_accuracy(question)),
            2 * sides * static_cast<double>(question.alphas.size()));
}

NumericalAnswer solve_score_tails(const Job& job, const Context& context) try {
  const Question& question = job.question;
  ScoreTails tails(*job.kernel, CommonScores(job.kernel->layout()), context);
  return answer_each(
      question, context,
      [&](const Value& x) { return NumericalAnswer::Point{tails.tail(x, tail_accuracy)}; },
      [&](const Rational& alpha) { return tails.critical(alpha, level_accuracy(question)); });
} catch (const LimitExceeded&) {
  throw LimitExceeded(
      "too few sums of these scores lie near the threshold for its tail to be held to a relative "
      "error of 1e-4; use the method exact or monte-carlo");
}

}  // namespace
}  // namespace exactrank::engine::score_sums

exactrank::engine::Route exactrank::engine::score_sums_route() {
  const auto serves = [](const Kernel& kernel) {
    return kernel.traits().squared_sum && !kernel.traits().squared_sum->of_weighted_ranks;
  };
  return {"score-sums", serves, score_sums::score_tails_cost, score_sums::solve_score_tails};
}
