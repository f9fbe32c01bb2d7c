// The tails of a sum of squares Q. The series gives a smooth law, and the error has three parts:
// the series' last terms, the lumps that the scores' spectrum shows, and the steps between the
// values that Q can take. With equal weights, the smooth density is summed over those values
// themselves.
#include <algorithm>
#include <array>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "engine/numerical/moments/lumps.hpp"
#include "engine/numerical/moments/moments.hpp"
#include "engine/numerical/moments/series.hpp"
#include "engine/numerical/moments/shells.hpp"
#include "engine/numerical/moments/tails.hpp"
#include "engine/numerical/shared/accuracy.hpp"
#include "engine/numerical/shared/search.hpp"

namespace exactrank::engine::moments {
namespace {

using spectrum::RoughTail;
using std::numbers::pi;

/// The parts of the error are each taken so many times.
constexpr double safety = 2;
/// The shells are counted if that takes no more work than this.
constexpr double most_shell_operations = 4e7;

/// Returns the variance of the group's sum.
double variance_of_sum(const Layout& layout, std::size_t group) {
  double variance = 0;
  for (const Block& block : layout.blocks) {
    const double all = block.size();
    const double own = block.sizes[group];
    variance += block.repeat * own * (all - own) / (all * (all - 1)) *
                static_cast<double>(block.squared_scores());
  }
  return variance;
}

/// Returns the least index above 0 that is rare, by steps that double from a guess.
std::int64_t least_index(std::int64_t guess, std::int64_t step,
                         const std::function<bool(std::int64_t)>& is_rare) {
  std::int64_t common = guess;
  std::int64_t rare = guess;
  if (guess > 0 && is_rare(guess)) {
    for (; (common = std::max<std::int64_t>(0, rare - step)) > 0 && is_rare(common); step *= 2)
      rare = common;
  } else {
    for (; !is_rare(rare = common + step) && step < std::int64_t{1} << 56; step *= 2) common = rare;
  }
  while (rare - common > 1) {
    const std::int64_t middle = std::midpoint(common, rare);
    (is_rare(middle) ? rare : common) = middle;
  }
  return rare;
}

/// What the lumps of a sum of squares do to its tail, over the density of Q there.
class Lumps {
 public:
  Lumps(const Layout& layout, const std::vector<double>& weights, double allowed_error)
      : degrees_(static_cast<double>(weights.size()) - 1),
        weight_(std::ranges::max(weights)),
        spacing_(static_cast<double>(common_spacing(layout))) {
    const std::size_t smallest = std::ranges::max_element(weights) - weights.begin();
    deviation_ = std::sqrt(variance_of_sum(layout, smallest));
    draws_.resize(weights.size());
    std::vector<WeightedScores> sets;
    for (const Block& block : layout.blocks) {
      if (block.run_count() == 1) continue;
      const double all = block.size();
      const auto draws_of = [&](std::size_t j) {
        return block.repeat * (block.sizes[j] * (1 - block.sizes[j] / all));
      };
      for (std::size_t j = 0; j < draws_.size(); ++j) draws_[j] += draws_of(j);
      sets.push_back({shares_of(block, 1), draws_of(smallest)});
    }
    for (WeightedScores& set : sets) set.weight /= draws_[smallest];
    std::array<double, 5> sums{};
    for (const auto& [scores, weight] : sets) {
      double all = 0;
      for (const Share& own : scores) all += own.count;
      for (const auto& [score, count] : scores) {
        double term = weight * count / all * score;
        for (std::size_t r = 2; r < sums.size(); ++r) sums[r] += term *= score;
      }
    }
    skewness_ = std::abs(sums[3]) / std::pow(sums[2], 1.5) / std::sqrt(draws_[smallest]);
    kurtosis_ = std::max(1.5, sums[4] / (sums[2] * sums[2]) - 3) / draws_[smallest];
    // Beyond this frequency, even a true lattice would add only about a hundredth of the error that
    // is allowed.
    const double reach = 2 / (allowed_error * std::sqrt(std::max(8.0, draws_[smallest])));
    spectrum_ = spectrum_of(std::move(sets), spacing_, reach);
    std::erase_if(spectrum_.peaks, [&](const Peak& peak) {
      return std::pow(peak.height, draws_[smallest]) < 1e-12;
    });
    for (const Peak& peak : spectrum_.peaks) {
      double all = 0;
      for (const double draws : draws_) all += std::pow(peak.height, draws);
      heights_.emplace_back(std::pow(peak.height, std::ranges::min(draws_)), all);
    }
  }

  /// Returns how far a lattice of this spacing can move the tail at q, beyond the steps of Q
  /// itself.
  [[nodiscard]] double of_lattice(double spacing, double q) const {
    const double step = 2 * weight_ * spacing * spacing;
    const double shells = 2 + q / step;
    return step * (degrees_ == 2   ? 2 * std::pow(shells, 0.25)
                   : degrees_ == 3 ? std::log(shells)
                                   : 8 * std::pow(2, -degrees_ / 2));
  }

  [[nodiscard]] double of_steps(double q) const {
    return 2 * weight_ * spacing_ * spacing_ + of_lattice(spacing_, q);
  }

  /// Summing over the shells leaves an error, since the true density differs between directions.
  /// Edgeworth's first terms say by how much, and the points of a large shell average that out.
  [[nodiscard]] double of_directions(double q) const {
    const double step = 2 * weight_ * spacing_ * spacing_;
    const double uneven = skewness_ * (1 + std::pow(q, 1.5)) / 6 + kurtosis_ * (4 + q * q) / 24;
    return safety * step * uneven * std::pow(1 + q / step, -std::min(degrees_ - 2, 5.0) / 5);
  }

  /// A peak in m of the groups' sums adds a wave, whose integral outside a sphere is a Bessel
  /// function.
  [[nodiscard]] double of_peaks(double q) const {
    const double radius = std::sqrt(q);
    double sum = spectrum_.end > 0 ? of_lattice(2 * pi / spectrum_.end, q) : 0;
    for (std::size_t i = 0; i < heights_.size(); ++i) {
      const auto [height, all] = heights_[i];
      const double spacing = 2 * pi / spectrum_.peaks[i].frequency;
      sum += height * height * weight_ * spacing * spacing;
      double ways = 1;
      for (int m = 1; 2 * m <= degrees_ + 1; ++m) {
        ways *= 2 * std::max(all / height - m + 1, 0.0) / m;
        const double length = m * (degrees_ + 1 - m) / degrees_;
        const double frequency = spectrum_.peaks[i].frequency * deviation_ * std::sqrt(length);
        const double waves = ways * std::pow(height, length);
        if (waves < 1e-12) break;
        sum += waves * 2 * radius / frequency * bessel_bound(radius * frequency);
      }
    }
    return safety * sum;
  }

 private:
  /// Returns about the largest size, from x on, of the mean of a plane wave over a sphere.
  [[nodiscard]] double bessel_bound(double x) const {
    return std::min(1.0,
                    std::exp(log_gamma_ + (degrees_ - 1) / 2 * std::log(2 / x)) / std::sqrt(pi));
  }

  double degrees_;
  double log_gamma_ = boost::math::lgamma(degrees_ / 2);
  double weight_;  ///< This is the smallest group's,
  double spacing_;
  double deviation_ = 0;  ///< and so is this deviation of its sum.
  double skewness_ = 0;
  double kurtosis_ = 0;
  std::vector<double> draws_;  ///< Each group's sum is as smooth as one of so many free draws.
  Spectrum spectrum_;
  /// Each peak has this height in the smallest group's sum, and this total over all the groups.
  std::vector<std::pair<double, double>> heights_;
};

/// With equal weights each sum is c + spacing·e for a whole e, so Σd² = least + 2·spacing²·shell.
struct ShellLattice {
  explicit ShellLattice(const Layout& layout)
      : groups(static_cast<int>(layout.groups())), spacing(common_spacing(layout)) {
    Coordinate offset = 0;
    for (const Block& block : layout.blocks) {
      const Coordinate lowest = block.score(0) * block.weight % spacing;
      offset = (offset + lowest * block.sizes.front() % spacing * block.repeat) % spacing;
    }
    sum = static_cast<int>((-groups * offset / spacing % groups + groups) % groups);
    least = spacing * spacing * sum * (groups - sum) / groups;
  }

  [[nodiscard]] Coordinate key(std::int64_t shell) const {
    return least + 2 * spacing * spacing * shell;
  }

  int groups;
  Coordinate spacing;
  int sum = 0;
  Coordinate least = 0;
};

/// Thresholds and critical values lie on a grid: the shells if there are any, and else decimals.
class SquareTails {
 public:
  SquareTails(const Kernel& kernel, const std::vector<double>& weights, const Question& question,
              Cache* cache)
      : kernel_(&kernel),
        weight_(weights.front()),
        degrees_(static_cast<double>(weights.size()) - 1),
        series_(
            Series::of_squares(kernel.layout().one_way()
                                   ? one_way_moments(kernel.layout().blocks.front(), weights, cache)
                                   : block_moments(kernel.layout(), weight_),
                               degrees_)),
        lumps_(kernel.layout(), weights, question.loosest_error) {
    const bool for_test = !question.thresholds.empty() && !question.margin;
    if (kernel.traits().keyed_by_squares && common_spacing(kernel.layout()) < 1 << 20)
      lattice_.emplace(kernel.layout());
    // A test needs no exact critical value, so it spares the shells where they would gain little.
    counts_shells_ =
        lattice_ && !(for_test && lumps_.of_lattice(static_cast<double>(lattice_->spacing),
                                                    3 * degrees_) < 0.3 * question.loosest_error);
  }

  NumericalAnswer::Point at_threshold(const Value& x, const std::optional<Rational>& margin) {
    const double q = kernel_->on_scale(x);
    if (!lattice_ || !(q < 1e4 * degrees_)) return {spectrum::bounded(smooth_tail(q))};
    const double step = weight_ * static_cast<double>(lattice_->key(1) - lattice_->key(0));
    const std::int64_t shell =
        x <= value_at(0) ? 0 : least_index(std::llround(q / step), 1, [&](std::int64_t own) {
          return x <= value_at(own);
        });
    NumericalAnswer::Point point{spectrum::bounded(tail_at(shell))};
    if (!margin) return point;
    point.value = value_at(attained(shell, 1));
    if (const std::int64_t below = attained(shell - 1, -1);
        below >= 0 && x - *margin <= value_at(below)) {
      point.below = value_at(below);
      point.below_tail = spectrum::bounded(tail_at(below));
    }
    return point;
  }

  NumericalAnswer::Point at_alpha(const Rational& alpha) {
    const double level = to_double(alpha);
    const auto mean = static_cast<std::int64_t>(degrees_ / (place_of(1) - place_of(0)));
    const std::int64_t guess = least_index(mean, 1 + mean / 8, [&](std::int64_t index) {
      return series_.from(place_of(index)).p <= level;
    });
    const std::int64_t first = attained(least_index(guess, 1,
                                                    [&](std::int64_t index) {
                                                      const auto [p, error] = tail_at(index);
                                                      return p + std::min(error, 0.01 * p) <= level;
                                                    }),
                                        1);
    const std::int64_t below = attained(first - 1, -1);
    const RoughTail before = tail_at(below);
    return {spectrum::bounded(tail_at(first)), value_at(first), value_at(below),
            spectrum::bounded(before), before.p - before.error <= level};
  }

 private:
  [[nodiscard]] Value value_at(std::int64_t index) const {
    if (!lattice_) return Rational(index, 10'000);
    const Coordinate key = lattice_->key(index);
    return kernel_->value(&key);
  }

  [[nodiscard]] double place_of(std::int64_t index) const {
    return lattice_ ? weight_ * static_cast<double>(lattice_->key(index))
                    : kernel_->on_scale(value_at(index));
  }

  [[nodiscard]] double error_at(const Series::Tail& tail, double q, double of_lattice) const {
    if (tail.p <= 0 || tail.density <= 0) return HUGE_VAL;
    return safety * tail.unsettled + tail.density * (lumps_.of_peaks(q) + of_lattice) +
           1e-9 * tail.p;
  }

  [[nodiscard]] RoughTail smooth_tail(double q) const {
    if (q <= 0) return {1, 0};
    const Series::Tail tail = series_.from(q);
    return {tail.p, error_at(tail, q, lumps_.of_steps(q))};
  }

  RoughTail tail_at(std::int64_t index) {
    if (!lattice_) return smooth_tail(place_of(index));
    if (index <= 0) return {1, 0};
    const double step = place_of(1) - place_of(0);
    const double q = place_of(index) - step / 2;
    const Series::Tail tail = series_.from(q);
    constexpr double rounding = 1e-12;
    if (tail.p > 1e6 * rounding && count_shells(index))
      return {1 - inside_[index], error_at(tail, q, lumps_.of_directions(q)) + rounding};
    return {tail.p, error_at(tail, q,
                             lumps_.of_lattice(static_cast<double>(lattice_->spacing), q) +
                                 step * step / 8)};
  }

  /// Returns the nearest shell, in this direction, that is not known to be empty.
  std::int64_t attained(std::int64_t shell, int direction) {
    while (shell > 0 && count_shells(shell) && counts_[shell] == 0) shell += direction;
    return shell;
  }

  /// Returns whether this shell and those inside it are counted.
  bool count_shells(std::int64_t shell) {
    if (!lattice_ || !counts_shells_ ||
        shell_operations(lattice_->groups, static_cast<double>(shell)) > most_shell_operations)
      return false;
    if (shell < std::ssize(counts_)) return true;
    counts_ = shell_counts(lattice_->groups, lattice_->sum, shell + shell / 16 + 8);
    // A point stands for a cell of the lattice, whose volume is spacing^d·√k.
    const double half = degrees_ / 2;
    const auto spacing = static_cast<double>(lattice_->spacing);
    const double cell = std::sqrt(degrees_ + 1) * std::tgamma(half) *
                        std::pow(weight_ * spacing * spacing / pi, half);
    inside_ = {0};
    Real inside = 0;
    for (std::int64_t own = 0; own < std::ssize(counts_); ++own) {
      inside += cell * counts_[own] * series_.radial_density(place_of(own));
      inside_.push_back(static_cast<double>(inside));
    }
    return true;
  }

  const Kernel* kernel_;
  double weight_;
  double degrees_;
  Series series_;
  Lumps lumps_;
  std::optional<ShellLattice> lattice_;
  bool counts_shells_ = false;
  std::vector<double> counts_;
  std::vector<double> inside_;  ///< This is the chance of the shells before each.
};

}  // namespace

std::optional<std::vector<double>> square_weights(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  const Kernel::Traits& traits = kernel.traits();
  const auto is_balanced = [](const Block& block) {
    return std::ranges::min(block.sizes) == std::ranges::max(block.sizes);
  };
  if (layout.groups() < 3 || layout.timed() || common_spacing(layout) == 0 ||
      !(layout.one_way() || std::ranges::all_of(layout.blocks, is_balanced)))
    return {};
  if (const auto& sums = traits.weighted_sums)
    return sums->contrasts.empty() ? std::optional(sums->weights) : std::nullopt;
  // In balanced blocks, the inverse of the covariance is a multiple of the identity.
  const auto& form = traits.quadratic_form;
  if (!form || form->part_weights.size() > 1 || layout.one_way()) return {};
  const auto groups = static_cast<double>(layout.groups());
  return std::vector(layout.groups(), (groups - 1) / groups / variance_of_sum(layout, 0));
}

double lumps_of_squares(const Kernel& kernel, double q) {
  const Lumps lumps(kernel.layout(), square_weights(kernel).value(), Question().loosest_error);
  return lumps.of_peaks(q) + lumps.of_steps(q);
}

// The lowest level is found first, since its shells serve the others.
NumericalAnswer tails_of_squares(const Job& job, const Context& context) {
  const Question& question = job.question;
  SquareTails tails(*job.kernel, square_weights(*job.kernel).value(), question,
                    context.resources->options().cache);
  if (question.alphas.size() > 1) tails.at_alpha(std::ranges::min(question.alphas));
  NumericalAnswer answer = answer_each(
      question, context, [&](const Value& x) { return tails.at_threshold(x, question.margin); },
      [&](const Rational& alpha) { return tails.at_alpha(alpha); });
  answer.estimated = true;
  return answer;
}

}  // namespace exactrank::engine::moments
