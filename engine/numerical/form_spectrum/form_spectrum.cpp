// With ζ = λ + 2πi·f/M, the mean over f of E[e^(ζF)]·e^(−ζx)/(1 − e^(−ζ)) is P(F ≥ x), plus the
// tails at x + mM times e^(λmM), which the period M makes negligible. Only the main peak and the
// side peaks of the ties matter, and a screen finds them.
//
// Cut the runs into stretches. Given each group's count in each stretch, the form is a constant
// plus independent parts, one from within each stretch. So |φ| is at most the mean of the product
// of the parts' |φ|, and a short stretch is cheap to deal. The screen takes the stretches' counts
// to be independent, which makes it an estimate and no bound.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <map>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/form_spectrum/form_dealing.hpp"
#include "engine/numerical/route.hpp"
#include "engine/numerical/shared/accuracy.hpp"
#include "engine/numerical/shared/search.hpp"
#include "engine/numerical/shared/trapezoid.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// In units of one over the deviation. The least keeps the period near ten deviations.
constexpr std::array<double, lanes> trial_tilts{2.5, 3.6, 5, 7, 10, 14, 20, 30};
/// Each screen's stretches are this many times as long as the last one's.
constexpr int first_stretch = 7;
constexpr int stretch_growth = 3;
/// This is as for the rank sums, in spectrum.cpp.
constexpr double screen_safety = 20;

/// The variance of a generalised correlation coefficient (Daniels, 1944).
double deviation_of(const BlockForm& merged) {
  const Counts& sizes = merged.block.sizes;
  const double all = merged.block.size();
  double group_rows = 0;
  double group_pairs = 0;
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    double row = 0;
    for (std::size_t v = 0; v < sizes.size(); ++v) {
      row += 1.0 * merged.form(u, v) * sizes[v];
      group_pairs += std::pow(merged.form(u, v), 2) * sizes[u] * sizes[v];
    }
    group_rows += row * row * sizes[u];
  }
  double value_pairs = all * all;
  for (const int length : merged.block.run_lengths()) value_pairs -= 1.0 * length * length;
  const auto value_rows = static_cast<double>(merged.block.squared_scores());
  return std::sqrt((group_rows - group_pairs) * (value_rows - value_pairs) /
                       (all * (all - 1) * (all - 2)) +
                   group_pairs * value_pairs / (2 * all * (all - 1)));
}

Counts runs_from_top(const Block& block) {
  Counts lengths = block.run_lengths();
  std::ranges::reverse(lengths);
  return lengths;
}

/// The distinct stretches of at least this many values and two runs, with how often each occurs.
std::map<Counts, int> stretches_of(const Counts& lengths, int least) {
  std::map<Counts, int> stretches;
  Counts open;
  for (const int length : lengths) {
    open.push_back(length);
    if (open.size() > 1 && std::reduce(open.begin(), open.end()) >= least)
      ++stretches[std::exchange(open, {})];
  }
  return stretches;
}

/// The windows then lose less than the tolerance, unless they have more cells than can be dealt.
double depth_for(double tolerance) { return std::log(1e7 / tolerance); }

/// The tails of sign·F near one point.
struct TiltedForm {
  int sign;
  double aim;
  std::size_t chosen = 0;  ///< This is the place of its own tilt.
  std::array<double, lanes> tilts{};
  std::array<double, lanes> log_moments{};
  Turns turns{1};
  Trapezoid rule{};       ///< It gives the lower tails of −sign·F.
  double unwindowed = 0;  ///< This is the chance of the allocations that leave the windows.
  double screened = 0;    ///< The frequencies that are left out add this much at the point itself.
  double noise = 0;  ///< They and the rounding add this share of Chernoff's bound at any point.

  [[nodiscard]] double log_bound(std::size_t tilt, double x) const {
    return log_moments[tilt] - tilts[tilt] * x;
  }
  /// Bounds what the tails from a period further up add.
  [[nodiscard]] double folded_from_above(double x, double period, double reach) const {
    double least = x + period > reach ? -HUGE_VAL : HUGE_VAL;
    for (std::size_t i = chosen + 1; i < lanes; ++i)
      least = std::fmin(least, log_bound(i, x) - (tilts[i] - tilts[chosen]) * period);
    return 2 * std::exp(least);
  }
  [[nodiscard]] RoughTail at_least(Coordinate least, double reach) const {
    const auto x = static_cast<double>(least);
    const auto period = static_cast<double>(turns.period());
    const double bound = std::exp(log_bound(chosen, x));
    return {bound * static_cast<double>(rule.at_most(-least)),
            unwindowed + noise * bound + 2 * std::exp(-tilts[chosen] * period) +
                folded_from_above(x, period, reach)};
  }
};

class FormSpectrum final : public SignedTails {
 public:
  FormSpectrum(const Kernel& kernel, const Accuracy& accuracy, const Context& context)
      : merged_(single_form(kernel).value(), kernel.layout().blocks.front()),
        lengths_(runs_from_top(merged_.block)),
        deviation_(deviation_of(merged_)),
        reach_(static_cast<double>(merged_.form.reach(merged_.block.sizes))),
        one_allocation_(std::exp(-std::min(log_multinomial(merged_.block.sizes), 600.0))),
        accuracy_(accuracy),
        context_(&context) {}

  [[nodiscard]] double deviation() const override { return deviation_; }

  BoundedTail at_least(int sign, Coordinate least) override {
    if (least > 0) return bounded(upper_tail(sign, least, 0));
    const RoughTail other = upper_tail(-sign, 1 - least, 0.01);
    return bounded({1 - other.p, other.error});
  }

 private:
  struct Screened {
    std::int64_t frequency;
    double height;
  };

  /// The error is held to a share of the tail, or of `scale` if that is more.
  RoughTail upper_tail(int sign, Coordinate least, double scale) {
    if (static_cast<double>(least) > reach_) return {0, 0};
    if (merged_.block.symmetric()) sign = 1;
    double guess = std::erfc(static_cast<double>(least) / deviation_ / std::numbers::sqrt2) / 6;
    for (std::size_t i = 0, tries = 0; tries <= 3; ++i) {
      if (i == made_.size()) {
        guess = std::max({guess, scale, one_allocation_});
        if (++tries > 3 || guess < 1e-100) break;
        if (!make(sign, least, guess, accuracy_.aim, accuracy_.easy_operations) &&
            !make(sign, least, guess, accuracy_.limit / 3, HUGE_VAL))
          break;
      }
      if (made_[i].sign != sign) continue;
      const RoughTail tail = made_[i].at_least(least, reach_);
      if (std::abs(tail.p) + tail.error < 0.99 * one_allocation_) return {0, 0};
      if (tail.error <=
          std::min(accuracy_.limit, 100 * made_[i].aim) * std::max(scale, tail.p - tail.error))
        return tail;
      if (tries > 0) guess = std::fmin(guess, std::max(tail.p - tail.error, tail.error / 100)) / 2;
    }
    give_up();
  }

  /// Returns false if it would take more than `most_operations`.
  bool make(int sign, Coordinate least, double guess, double aim, double most_operations) {
    most_operations = std::min(most_operations, operations_allowed(*context_));
    const double tolerance = aim * guess / 8;
    const double depth = depth_for(tolerance);
    const double each = FormDealing::operations(merged_.block.sizes, lengths_, depth);
    if (4 * each > most_operations) return false;
    const FormDealing whole(merged_.form, merged_.block.sizes, lengths_, depth);
    Reservation bytes(context_->memory());
    bytes.resize(static_cast<std::uint64_t>(whole.bytes()) * worker_count());
    context_->spend(2 * each);

    TiltedForm made{sign, aim};
    made.unwindowed = whole.cells() * std::exp(-depth);
    if (!choose_contour(made, whole, static_cast<double>(least), tolerance)) return false;
    std::vector<Screened> kept;
    for (std::int64_t f = 0; 2 * f <= made.turns.period(); ++f) kept.push_back({f, 1});
    for (int stretch = first_stretch; stretch < merged_.block.size(); stretch *= stretch_growth)
      most_operations -=
          screen(kept, made, stretches_of(lengths_, stretch), tolerance, each / 4, most_operations);
    const double operations = each * std::ceil(static_cast<double>(kept.size()) / lanes);
    if (operations > most_operations) return false;
    context_->spend(operations);

    const double tilt = made.tilts[made.chosen];
    made.rule = {tilt, made.turns.period(), kept.size()};
    deal_each(whole, kept, sign * tilt, sign, made.turns,
              [&](std::size_t i, std::span<const PhasorOctet> cells) {
                made.rule.set(i, kept[i].frequency,
                              Complex(std::conj(cells.front()[i % lanes]) *
                                      std::exp(-made.log_moments[made.chosen])));
              });
    // Each value adds a few roundings, and the chances of the splits come from logarithms.
    const double size = merged_.block.size();
    made.noise = 0x1p-53 * (100 + 8 * size * std::log(size)) +
                 made.screened * std::exp(-made.log_bound(made.chosen, static_cast<double>(least)));
    made_.push_back(std::move(made));
    return true;
  }

  /// Takes the least tilt whose bound is within e^4 of the best, and the period that it needs.
  bool choose_contour(TiltedForm& made, const FormDealing& whole, double x,
                      double tolerance) const {
    FormDealing::Arguments arguments{};
    for (std::size_t i = 0; i < lanes; ++i)
      arguments.tilts[i] = made.sign * (made.tilts[i] = trial_tilts[i] / deviation_);
    FormDealing::Scratch scratch;
    const PhasorOctet moments =
        whole.deal(arguments, made.turns, scratch, context_->resources->instruction_set).front();
    double best = HUGE_VAL;
    for (std::size_t i = 0; i < lanes; ++i) {
      const double moment = moments[i].real();
      made.log_moments[i] = moment > 0 ? std::log(moment) : HUGE_VAL;
      best = std::min(best, made.log_bound(i, x));
    }
    while (made.log_bound(made.chosen, x) > best + 4) ++made.chosen;
    double period = std::log(2 / tolerance) / made.tilts[made.chosen] + 2;
    // The tails a deviation lower down are served too, for a search's sake.
    while (made.folded_from_above(x - deviation_, period, reach_) > tolerance) period *= 1.05;
    if (!std::isfinite(best) || period > 1e8) return false;
    made.turns = Turns(std::llround(period));
    return true;
  }

  /// Drops the frequencies that these stretches show to be negligible, unless that would cost more
  /// than `worth` for each eight. Returns the work done.
  double screen(std::vector<Screened>& kept, TiltedForm& made,
                const std::map<Counts, int>& stretches, double tolerance, double worth,
                double most_operations) const {
    const Counts& sizes = merged_.block.sizes;
    const double depth = depth_for(tolerance);
    double each = 0;
    for (const auto& [lengths, count] : stretches)
      each += FormDealing::operations(sizes, lengths, depth);
    if (each > worth) return 0;
    for (Screened& own : kept) own.height = 1;
    double spent = 0;
    double squares = 0;
    for (const auto& [lengths, count] : stretches) {
      const double operations =
          FormDealing::operations(sizes, lengths, depth) * static_cast<double>(kept.size()) / lanes;
      if (spent + operations > most_operations) break;
      spent += operations;
      context_->spend(operations);
      const int repeat = count;
      deal_each(FormDealing(merged_.form, sizes, lengths, depth), kept, 0, 1, made.turns,
                [&](std::size_t i, std::span<const PhasorOctet> cells) {
                  double sum = 0;
                  for (const PhasorOctet& cell : cells)
                    sum += std::sqrt(std::norm(cell[i % lanes]));
                  kept[i].height *= std::pow(sum, repeat);
                });
      // The frequency f weighs at most 1/(2f), and those weights sum to less than 10.
      std::erase_if(kept, [&](const Screened& own) {
        const double weight = 1 / (2 * static_cast<double>(own.frequency) + 1e-9);
        const bool negligible = screen_safety * own.height * std::sqrt(weight) <= tolerance;
        if (negligible) squares += std::pow(own.height * weight, 2);
        return negligible;
      });
    }
    made.screened += screen_safety * std::sqrt(squares);
    return spent;
  }

  /// Calls `take(i, cells)` for each frequency, on any thread. Its values are in lane i modulo 8.
  template <class Take>
  void deal_each(const FormDealing& dealing, std::span<const Screened> frequencies, double tilt,
                 int sign, const Turns& turns, const Take& take) const {
    PerWorker<FormDealing::Scratch> scratch([] { return FormDealing::Scratch(); });
    const auto grain = static_cast<std::size_t>(1 + 1e4 / dealing.cells());
    parallel_ranges((frequencies.size() + lanes - 1) / lanes, grain,
                    [&](std::size_t begin, std::size_t end) {
                      context_->check();
                      for (std::size_t first = begin * lanes; first < end * lanes; first += lanes) {
                        const std::size_t count = std::min(lanes, frequencies.size() - first);
                        FormDealing::Arguments arguments{};
                        arguments.tilts.fill(tilt);
                        for (std::size_t lane = 0; lane < count; ++lane)
                          arguments.frequencies[lane] = sign * frequencies[first + lane].frequency;
                        const auto cells = dealing.deal(arguments, turns, scratch.local(),
                                                        context_->resources->instruction_set);
                        for (std::size_t i = first; i < first + count; ++i) take(i, cells);
                      }
                    });
  }

  BlockForm merged_;
  Counts lengths_;
  double deviation_;
  double reach_;
  double one_allocation_;  ///< A tail is 0, or at least this.
  Accuracy accuracy_;
  const Context* context_;
  std::vector<TiltedForm> made_;
};

/// The kernel must have a single form in one block, which tells three to eight groups apart.
bool has_form_spectrum(const Kernel& kernel) {
  const std::optional<Form> form = single_form(kernel);
  if (!form || !kernel.layout().one_way() || kernel.layout().blocks.front().run_count() > most_runs)
    return false;
  const Block merged = BlockForm(*form, kernel.layout().blocks.front()).block;
  return !product_form_of(kernel) && merged.sizes.size() >= 3 &&
         merged.sizes.size() <= FormDealing::most_groups && merged.run_count() > 1;
}

// This counts the main peak alone, as wide as the screens leave it.
Cost form_spectrum_cost(const Job& job) {
  constexpr double set_up = 3e5;
  constexpr double octets = 12;
  constexpr double screening_a_deviation = 5000;
  const BlockForm merged(single_form(*job.kernel).value(), job.kernel->layout().blocks.front());
  const Counts& sizes = merged.block.sizes;
  const double depth = depth_for(Accuracy(job.question, sizes.size()).limit / 1000);
  const double each = FormDealing::operations(sizes, runs_from_top(merged.block), depth);
  const auto sides = static_cast<double>(FormOrder(*job.kernel).signs().size());
  return {.parallel = sides * (octets * each + screening_a_deviation * deviation_of(merged)),
          .serial = sides * (set_up + 2 * each),
          .bytes = 50 * deviation_of(merged) + 100 * each / merged.block.size()};
}

NumericalAnswer solve_form_spectrum(const Job& job, const Context& context) {
  FormSpectrum tails(*job.kernel, {job.question, 3}, context);
  return search_form(job.question, FormOrder(*job.kernel), tails, true, context);
}

}  // namespace
}  // namespace exactrank::engine::spectrum

exactrank::engine::Route exactrank::engine::form_spectrum_route() {
  return {"frequencies", spectrum::has_form_spectrum, spectrum::form_spectrum_cost,
          spectrum::solve_form_spectrum};
}
