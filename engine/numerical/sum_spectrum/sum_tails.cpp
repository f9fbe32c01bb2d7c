// With E the lattice points at which the statistic is below its threshold, 1 − p is a sum over the
// frequencies of the characteristic function times E's transform. For groups of ten or more, nearly
// all frequencies are negligible: about 200 are left for three groups, and 5,000 for four, at any
// size. The steps are in these files:
//   lattice, acceptance   the points, and E
//   envelope, spectrum    which frequencies matter, and the error of leaving out the rest
//   characteristic        their values
//   rows                  the sum over E
//   inside, outside       ordinary tails, and far ones
//   crossings             critical values
// Source: inverting the whole spectrum of two samples is due to Pagano and Tritchler (1983). We
// know of none for the rest.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "engine/numerical/route.hpp"
#include "engine/numerical/sum_spectrum/crossings.hpp"
#include "engine/numerical/sum_spectrum/outside.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// By the large-sample law: below the first a tilt is tried first, and below the second rounding
/// would swamp a tail that has none.
constexpr double far_tail = 1e-7;
constexpr double least_plain_tail = 1e-11;
/// Below this, a table's levels are held only as close as a test's p.
constexpr double least_close_tail = 5e-6;
/// The true tail is seldom less than this share of the large-sample one, near the usual levels.
constexpr double guessed_share = 0.6;

class SumTails {
 public:
  SumTails(const Job& job, const Accuracy& accuracy, const Context& context)
      : job_(&job),
        accuracy_(accuracy),
        context_(&context),
        lattice_(*job.kernel),
        region_(*job.kernel, lattice_) {}

  NumericalAnswer solve() {
    const Question& question = job_->question;
    tails_.resize(question.thresholds.size());
    for (const Rational& alpha : question.alphas) {
      crossings_.push_back({.alpha = to_double(alpha)});
      include(region_.radius_for(crossings_.back().alpha), crossings_.back().alpha);
    }
    for (std::size_t t = 0; t < tails_.size(); ++t) {
      const Value& threshold = question.thresholds[t];
      const double radius = region_.radius_of(threshold);
      if (radius == 0) tails_[t] = {1, 0};
      if (threshold.to_double() > job_->kernel->traits().highest * (1 + 1e-9) &&
          !job_->kernel->traits().saturation)
        tails_[t] = {0, 0};
      if (!tails_[t] && region_.guess(radius) < far_tail) tilt(t);
      if (!tails_[t]) include(radius, guessed_share * region_.guess(radius));
      if (question.margin) crossings_.push_back({.threshold = &threshold});
      if (question.margin && tails_[t] && radius > 0) crossings_.back().found.emplace();
    }
    while (!try_inside()) {
    }

    NumericalAnswer answer{.estimated = true};
    for (const Crossing& crossing : crossings_)
      (crossing.threshold == nullptr ? answer.criticals : answer.thresholds)
          .push_back(crossing.found.value());
    answer.thresholds.resize(tails_.size());
    for (std::size_t t = 0; t < tails_.size(); ++t) {
      NumericalAnswer::Point& point = answer.thresholds[t];
      point.tail = bounded(tails_[t].value());
      if (point.below && *point.below < question.thresholds[t] - question.margin.value())
        point.below.reset();
    }
    return answer;
  }

 private:
  void include(double radius, double tail) {
    if (tail < least_plain_tail * guessed_share) give_up();
    reach_ = std::max(reach_, 1.03 * radius);
    level_ = std::min(level_, tail);
    if (level_ < least_close_tail) accuracy_.limit = loosest_accuracy;
  }

  void tilt(std::size_t t) {
    if (can_tilt(lattice_))
      tails_[t] = tilted_tail(lattice_, region_, job_->question.thresholds[t], *context_);
  }

  [[nodiscard]] bool is_close(const RoughTail& tail) const {
    return tail.error <= accuracy_.limit * (tail.p - tail.error);
  }

  /// Returns false if the reach or the level proved too small, and has been changed.
  bool try_inside() {
    if (std::ranges::all_of(tails_, [](const auto& tail) { return tail.has_value(); }) &&
        std::ranges::all_of(crossings_, [](const Crossing& own) { return own.found.has_value(); }))
      return true;
    const Inside inside(lattice_, region_, reach_, level_, accuracy_, *context_);
    const double level = level_;
    // Rounding sets a floor under the error, so a try that gains little is the last.
    const auto deepen = [&](double p) {
      if (inside.error() > level * accuracy_.limit) give_up();
      include(0, std::min(level / 2, 0.9 * std::max(p - inside.error(), inside.error())));
    };

    std::vector<std::size_t> open;
    std::vector<Inside::Shell> shells;
    for (std::size_t t = 0; t < tails_.size(); ++t) {
      if (tails_[t]) continue;
      const Value& threshold = job_->question.thresholds[t];
      const double radius = region_.radius_of(threshold);
      if (inside.operations(radius) > accuracy_.easy_walk) tails_[t] = inside.smooth_tail(radius);
      if (tails_[t] && is_close(*tails_[t])) continue;
      open.push_back(t);
      shells.push_back({radius, radius, &threshold});
    }
    const double needed =
        find_crossings(crossings_, shells, inside, *job_->kernel, region_, accuracy_);
    if (needed > 0) reach_ = 1.1 * needed;
    for (std::size_t i = 0; i < open.size(); ++i) {
      std::optional<RoughTail>& tail = tails_[open[i]] = {shells[i].tail, inside.error()};
      if (is_close(*tail)) continue;
      tail.reset();
      if (shells[i].tail < far_tail && region_.guess(shells[i].inner) >= far_tail) tilt(open[i]);
      if (!tail) deepen(shells[i].tail);
    }
    for (Crossing& crossing : crossings_) {
      const auto& found = crossing.found;
      if (crossing.threshold != nullptr || !found || !found->value ||
          found->tail.relative_error <= accuracy_.limit)
        continue;
      deepen(static_cast<double>(std::exp(found->tail.log_p)));
      crossing.found.reset();
    }
    return needed == 0 && level_ == level;
  }

  const Job* job_;
  Accuracy accuracy_;
  const Context* context_;
  Lattice lattice_;
  Acceptance region_;
  std::vector<std::optional<RoughTail>> tails_;
  std::vector<Crossing> crossings_;  ///< Those of the alphas come first.
  double reach_ = 0;
  double level_ = 0.1;
};

// Every group must be in some block whose values differ.
bool has_sum_spectrum(const Kernel& kernel) {
  if (!Acceptance::describes(kernel)) return false;
  std::vector<bool> varies(kernel.layout().groups());
  std::size_t runs = 0;
  for (const Block& block : kernel.layout().blocks) {
    runs += block.run_count();
    for (std::size_t j = 0; block.run_count() > 1 && j < varies.size(); ++j)
      varies[j] = varies[j] || (block.sizes[j] > 0 && block.sizes[j] < block.size());
  }
  return runs <= most_runs && std::ranges::count(varies, false) == 0;
}

// This counts the main peak alone. Side peaks and ridges are found only by the envelope, after
// which the work is known and can be refused.
Cost sum_tails_cost(const Job& job) {
  constexpr double set_up = 3e5;
  constexpr double term = 400;
  constexpr double term_bytes = 150;
  constexpr double tilted_pieces = 20;  // Each of the six costs about three plain tails.
  const Lattice lattice(*job.kernel);
  const Acceptance region(*job.kernel, lattice);
  const Question& question = job.question;
  const Accuracy accuracy(question, lattice.groups());
  double level = 0.1;
  double passes = 1;
  double pieces = 1;
  for (const Rational& alpha : question.alphas) level = std::min(level, to_double(alpha));
  for (const Value& threshold : question.thresholds) {
    const double guess = region.guess(region.radius_of(threshold));
    if (guess < far_tail && can_tilt(lattice)) {
      pieces += tilted_pieces;
    } else {
      level = std::min(level, guess);
    }
  }
  // Such a tail is refused at once, unless no value reaches it. This only keeps `auto` from trying.
  if (level < least_plain_tail) return {.serial = 1e10};
  if (!question.alphas.empty() || question.margin)
    passes = region.is_ellipsoid() && lattice.axes() <= 3 ? 1.5 : 5;

  const double tolerance = std::max(level * accuracy.aim, 4e-15);
  const double radius = region.radius_for(level);
  const double spread = std::sqrt(2 * std::log(1 / tolerance));
  const double peak = spread * (spread + radius * region.deviations()) / (2 * std::numbers::pi);
  Reals entries{};
  for (std::size_t axis = 0; axis < lattice.axes(); ++axis) {
    const double half = static_cast<double>(lattice.axes() - axis) / 2;
    entries[axis] = std::pow(std::numbers::pi * peak * peak, half) / std::tgamma(half + 1) / 2;
  }
  double walk = walk_operations(lattice, region, radius, entries, 1);
  if (walk > 10 * accuracy.easy_walk && region.is_ellipsoid() && lattice.axes() <= 3) walk = 0;
  const auto asked =
      static_cast<double>(std::max(question.alphas.size(), question.thresholds.size()));
  double runs = 0;
  for (const Stratum& stratum : lattice.strata) runs += static_cast<double>(stratum.runs.size());
  const double period =
      std::min(1e9, 2 * std::numbers::pi * peak / spread * std::sqrt(lattice.covariance[0][0]));
  const double values =
      entries[0] / std::exp(job.kernel->log_symmetry()) * operations_for(lattice, tolerance);
  return {.parallel = pieces * (values + 5 * runs * std::min(period, 4 * runs) +
                                walk * passes * (1 + asked) / 2),
          .serial = pieces * (set_up + entries[0] * term + period),
          .bytes = entries[0] * term_bytes + 4 * period};
}

NumericalAnswer solve_sum_tails(const Job& job, const Context& context) {
  return SumTails(job, {job.question, job.kernel->layout().groups()}, context).solve();
}

}  // namespace
}  // namespace exactrank::engine::spectrum

exactrank::engine::Route exactrank::engine::sum_spectrum_route() {
  return {"frequencies", spectrum::has_sum_spectrum, spectrum::sum_tails_cost,
          spectrum::solve_sum_tails};
}
