#include "engine/numerical/score_sums/sandwich.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "exactrank/errors.hpp"

namespace exactrank::engine::score_sums {
namespace {

using spectrum::lanes;
using std::numbers::pi;

/// A smaller tilt would need a longer period, and gain nothing.
constexpr double least_tilt = 1.5;
constexpr double most_tilt = 1e4;
/// These take about 300 MB.
constexpr double most_frequencies = 8e6;
/// The frequencies are shared out in pieces of this many octets. Turning a phasor so often is safe.
constexpr std::size_t piece_octets = 256;
/// The phases reach 1e7, and are right to a few units in their last place.
constexpr double rounding = 1e-8;

}  // namespace

Saddle::Saddle(const std::vector<Stratum>& strata, double threshold) : x(threshold) {
  const auto cumulants_at = [&strata](double own_tilt) {
    Cumulants sum;
    for (const auto& [runs, chosen, repeat] : strata) {
      const Cumulants own = InclusionsOf<double>(runs, chosen, own_tilt).cumulants();
      sum.mean += repeat * own.mean;
      sum.variance += repeat * own.variance;
    }
    return sum;
  };
  tilt = saddle_tilt(cumulants_at, largest_sum(strata) - x, {least_tilt, most_tilt});
  const TiltedSum sum(strata, tilt);
  log_chance = std::min(sum.log_scale() - tilt * x, 0.0);
  log_bound = std::min(sum.log_bound() - tilt * x, 0.0);
}

// The gap's share of the tail is about π/T times the hazard rate, which is near the tilt.
Sandwich::Sandwich(const std::vector<Stratum>& strata, const Saddle& saddle, double spacing,
                   double tolerance, const Context& context)
    : tilt_(saddle.tilt),
      further_tilt_(2 * tilt_ + 2),
      further_bound_(TiltedSum(strata, further_tilt_).log_bound()) {
  const TiltedSum sum(strata, tilt_);
  log_scale_ = sum.log_scale();
  const double log_least = saddle.log_chance + std::log(tolerance / (200 * tilt_));
  period_ = std::max(-log_least / tilt_, (further_bound_ - further_tilt_ * saddle.x - log_least) /
                                             (further_tilt_ - tilt_));
  const double hazard = tilt_ > 1.01 * least_tilt ? tilt_ + 0.5 : 0.9 + 0.75 * saddle.x;
  highest_ = pi * std::max(hazard, 0.8) / (0.8 * tolerance);
  on_lattice_ = spacing * highest_ > pi / 2;
  if (on_lattice_) highest_ = 2 * pi / spacing;
  const double frequencies = highest_ * period_ / (2 * pi);
  if (frequencies > most_frequencies) throw LimitExceeded("the tail needs too many frequencies");

  // All the terms' weights come to less than this.
  const double weights = 5 + std::log1p(frequencies) / pi;
  const double log_floor = log_least - (log_scale_ - tilt_ * saddle.x) - std::log(weights);
  skipped_ = (std::exp(log_floor) + rounding / 100) * weights;
  const auto octets = static_cast<std::size_t>(frequencies) / lanes + 1;
  std::vector<std::vector<Term>> pieces((octets + piece_octets - 1) / piece_octets);
  std::vector<std::size_t> open;
  // One look at the envelope may clear many pieces, if there are very many values.
  const double piece_width = piece_octets * lanes * 2 * pi / period_;
  const bool far_sighted = log_floor - sum.least_envelope() > sum.slope() * piece_width;
  for (std::size_t piece = 0; piece < pieces.size();) {
    const double room =
        far_sighted ? log_floor - sum.log_envelope(static_cast<double>(piece) * piece_width) : 0;
    const double cleared = std::min(room / (sum.slope() * piece_width), most_frequencies);
    if (cleared >= 1) {
      piece += static_cast<std::size_t>(cleared);
    } else {
      open.push_back(piece++);
    }
  }
  parallel_each(open.size(), [&](std::size_t i) {
    const std::size_t first = open[i] * piece_octets;
    add_terms(sum, first, std::min(first + piece_octets, octets), log_floor, pieces[open[i]],
              context);
  });
  for (const std::vector<Term>& piece : pieces)
    terms_.insert(terms_.end(), piece.begin(), piece.end());
}

// Where the envelope keeps failing, it is tried less and less often.
void Sandwich::add_terms(const TiltedSum& sum, std::size_t first, std::size_t end, double log_floor,
                         std::vector<Term>& terms, const Context& context) const {
  const double step = 2 * pi / period_;
  const double octet_change = sum.slope() * step * lanes;
  const auto evaluate = [&](std::size_t begin, std::size_t stop) {
    if (begin == stop) return;
    for (std::size_t k = begin * lanes;
         const auto& octet : sum.values(step, begin, stop, context)) {
      for (std::size_t lane = 0; lane < lanes; ++lane, ++k) {
        if (static_cast<double>(k) * step < highest_) terms.push_back(term_at(k, octet[lane]));
      }
    }
  };
  if (sum.least_envelope() + octet_change / 2 > log_floor) return evaluate(first, end);
  std::size_t needed = first;  // The octets from here to the present one are needed.
  for (std::size_t octet = first; octet < end;) {
    context.spend(sum.envelope_operations());
    const double room =
        log_floor - sum.log_envelope((static_cast<double>(octet) + 0.5) * step * lanes);
    const double cleared = std::min(room / octet_change + 0.5, most_frequencies);
    if (cleared >= 1) {
      evaluate(needed, octet);
      needed = octet = std::min(end, octet + static_cast<std::size_t>(cleared));
    } else {
      octet = std::min(end, octet + 1 + (octet - needed) / 4);
    }
  }
  evaluate(needed, end);
}

// The transform follows from the values and slopes at the multiples of Δ = 2π/T (Vaaler, 1985).
// There the mean of the two functions is E, but for ½ at 0. A term also stands for its conjugate.
Sandwich::Term Sandwich::term_at(std::size_t k, Phasor value) const {
  const double t = static_cast<double>(k) * 2 * pi / period_;
  const double spacing = 2 * pi / highest_;
  const double decay = tilt_ * spacing;
  const double taper = 1 - t / highest_;
  const double half_sine = std::sin(t * spacing / 2);
  const double growth = std::expm1(decay);
  const Phasor series = 1.0 / Phasor(growth - 2 * (1 + growth) * half_sine * half_sine,
                                     (1 + growth) * std::sin(t * spacing));
  const Phasor transform =
      taper * (0.5 + series) + (1 / growth - series) * Phasor(0, -decay / (2 * pi));
  value *= (k == 0 ? 1 : 2) * spacing / period_;
  return {t, value * transform, value * (taper / 2)};
}

// Sampling the frequencies adds the tails at x ± the period, and so on. On a lattice whose step is
// Δ, the upper function is E itself wherever S can be.
Bracket Sandwich::at(double x) const {
  double middle = 0;
  double gap = 0;
  for (const Term& term : terms_) {
    const Phasor turn = std::polar(1.0, term.frequency * x);
    middle += term.middle.real() * turn.real() + term.middle.imag() * turn.imag();
    gap += term.gap.real() * turn.real() + term.gap.imag() * turn.imag();
  }
  const double log_unit = log_scale_ - tilt_ * x;
  const double aliases =
      std::exp(-log_unit - tilt_ * period_) / -std::expm1(-tilt_ * period_) +
      std::exp(further_bound_ - further_tilt_ * x - log_unit - (further_tilt_ - tilt_) * period_) /
          -std::expm1((tilt_ - further_tilt_) * period_);
  return {log_unit, on_lattice_ ? middle + gap : middle,
          (on_lattice_ ? 0 : std::abs(gap)) + skipped_ + aliases + rounding * std::abs(middle)};
}

}  // namespace exactrank::engine::score_sums
