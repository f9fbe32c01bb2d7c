#include "engine/numerical/score_sums/tilted_sum.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine::score_sums {
namespace {

using spectrum::lanes;
using spectrum::PhasorOctet;
using spectrum::Phasors;

/// Up to here, the chance of taking the right number is found exactly. The normal law is then near.
constexpr int most_exact_size = 200;

double logistic(double x) { return 1 / (1 + std::exp(-x)); }

/// Returns the offset at which the mean number taken is the right one.
double offset_for(const Stratum& stratum, double tilt) {
  const auto excess = [&](double offset) {
    double mean = 0;
    for (const Stratum::Run& run : stratum.runs)
      mean += run.count * logistic(offset + tilt * run.score);
    return mean - stratum.chosen;
  };
  const double even = std::log(1.0 * stratum.chosen / (stratum.size - stratum.chosen));
  const auto [least, most] = std::ranges::minmax(stratum.runs, {}, &Stratum::Run::score);
  std::uintmax_t steps = 100;
  const auto close = [](double a, double b) { return std::abs(a - b) < 1e-6; };
  return boost::math::tools::toms748_solve(excess, even - tilt * most.score - 1,
                                           even - tilt * least.score + 1, close, steps)
      .first;
}

double chance_of_size(const Stratum& stratum) {
  std::vector<double> chances(stratum.chosen + 1);
  chances.front() = 1;
  for (const Stratum::Run& run : stratum.runs) {
    for (int i = 0; i < run.count; ++i) {
      for (int j = stratum.chosen; j >= 0; --j)
        chances[j] = chances[j] * (1 - run.chance) + (j > 0 ? chances[j - 1] * run.chance : 0);
    }
  }
  return chances.back();
}

/// A chance below e^−depth, which is under 1e-17, is left out.
constexpr double depth = 40;

/// By Bernstein's inequality, the number taken is further from its mean with no more chance.
double usual_distance(double variance) {
  return depth / 3 + std::sqrt(depth * depth / 9 + 2 * depth * variance);
}

double dealing_operations(int size, int chosen) {
  constexpr Price dealing_a_value{12, 2};  // It grows with the numbers that may have been taken.
  const double variance = 1.0 * chosen * (size - chosen) / size;
  return size * dealing_a_value(std::min(variance + 1, 2 * usual_distance(variance / 2)));
}

/// Each lane takes about 30 angles, and a complex logarithm for each run at each.
double integral_operations(std::size_t runs) {
  constexpr double angles = 30;
  constexpr double logarithm = 60;
  return lanes * angles * logarithm * static_cast<double>(runs + 1);
}

/// Returns E[e^(itS); the right number is taken] for one block, given each run's e^(it·score).
template <std::size_t Width>
[[gnu::always_inline]] inline Phasors<Width> deal(const Stratum& stratum, const PhasorOctet* turns,
                                                  std::vector<PhasorOctet>& by_number) {
  by_number.assign(stratum.chosen + 1, {});
  Phasors<Width>(1).store(by_number.front());
  double mean = 0;
  double variance = 0;
  int fewest = 0;
  int most = 0;
  for (int left = stratum.size; const Stratum::Run& run : stratum.runs) {
    const Phasors<Width> taken = Phasors<Width>(*turns++) * run.chance;
    const double passed = 1 - run.chance;
    for (int i = 0; i < run.count; ++i) {
      const double distance = usual_distance(variance += run.chance * passed);
      mean += run.chance;
      most = std::min({most + 1, stratum.chosen, static_cast<int>(mean + distance)});
      const int next =
          std::max({fewest, stratum.chosen - --left, static_cast<int>(mean - distance)});
      for (int j = most; j >= next; --j) {
        const Phasors<Width> kept = Phasors<Width>(by_number[j]) * passed;
        (j > fewest ? kept + Phasors<Width>(by_number[j - 1]) * taken : kept).store(by_number[j]);
      }
      fewest = next;
    }
  }
  return Phasors<Width>(by_number.back());
}

/// Returns what `deal` does, at a cost that goes with the runs and not with the values. The right
/// number is picked out by an integral over the angle that marks it. The trapezoid rule is exact
/// but for numbers that are as far off as it has points, and decay.hpp bounds the angles left out.
/// It is kept out of line, so that every instruction set gives the same digits.
[[gnu::noinline]] PhasorOctet integrate(const Stratum& stratum, double variance,
                                        const PhasorOctet* turns) {
  const auto angles = static_cast<int>(usual_distance(variance)) + 3;
  const double step = 2 * std::numbers::pi / angles;
  PhasorOctet found;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    Phasor turned;
    for (const PhasorOctet* turn = turns; const Stratum::Run& run : stratum.runs)
      turned += (*turn++)[lane] * (run.count * run.chance * (1 - run.chance));
    if (std::abs(turned) <= variance - depth) continue;
    const double width = std::acos(std::max((variance - depth) / std::abs(turned), -1.0));
    const auto first = static_cast<int>(std::floor((-std::arg(turned) - width) / step));
    const int end = first + std::min(static_cast<int>(2 * width / step) + 2, angles);
    Phasor sum;
    for (int j = first; j < end; ++j) {
      const Phasor mark = std::polar(1.0, j * step);
      Phasor logarithm(0, -j * step * stratum.chosen);
      for (const PhasorOctet* turn = turns; const Stratum::Run& run : stratum.runs)
        logarithm += std::log(1 - run.chance + run.chance * mark * (*turn++)[lane]) *
                     static_cast<double>(run.count);
      sum += std::exp(logarithm);
    }
    found.set(lane, sum / static_cast<double>(angles));
  }
  return found;
}

}  // namespace

TiltedSum::TiltedSum(std::vector<Stratum> strata, double tilt) {
  for (Stratum& plain : strata) {
    Tilted& own = strata_.emplace_back(Tilted{std::move(plain)});
    const double offset = offset_for(own, tilt);
    double log_sum =
        -offset * own.chosen - log_multinomial(std::array{own.chosen, own.size - own.chosen});
    double centre = 0;
    for (Stratum::Run& run : own.runs) {
      const double odds = offset + tilt * run.score;
      run.chance = logistic(odds);
      log_sum += run.count * (std::max(odds, 0.0) + std::log1p(std::exp(-std::abs(odds))));
      own.variance += run.count * run.chance * (1 - run.chance);
      centre += run.count * run.chance * (1 - run.chance) * run.score;
    }
    centre /= std::max(own.variance, 1e-300);
    for (const Stratum::Run& run : own.runs)
      slope_ +=
          run.chance * (1 - run.chance) * std::abs(run.score - centre) * run.count * own.repeat;
    envelope_operations_ += envelope_a_run * static_cast<double>(own.runs.size());
    own.exact = own.size <= most_exact_size;
    own.dealt = dealing_operations(own.size, own.chosen) <= integral_operations(own.runs.size());
    own.share =
        own.exact ? chance_of_size(own) : 1 / std::sqrt(1 + 2 * std::numbers::pi * own.variance);
    log_scale_ += own.repeat * (log_sum + std::log(own.share));
    log_bound_ += own.repeat * (log_sum + (own.exact ? std::log(own.share) : 0));
  }
}

// decay.hpp gives the inequality.
double TiltedSum::log_envelope(double t) const {
  double sum = 0;
  for (const Tilted& own : strata_) {
    std::complex<double> turned;
    for (const Stratum::Run& run : own.runs)
      turned += std::polar(run.count * run.chance * (1 - run.chance), t * run.score);
    const double bound = std::abs(turned) - own.variance - std::log(own.share);
    sum += own.repeat * (own.exact ? std::min(bound, 0.0) : bound);
  }
  return sum;
}

double TiltedSum::least_envelope() const {
  double sum = 0;
  for (const Tilted& own : strata_)
    sum += own.repeat * std::min(-own.variance - std::log(own.share), 0.0);
  return sum;
}

std::vector<PhasorOctet> TiltedSum::values(double step, std::size_t first, std::size_t end,
                                           const Context& context) const {
  std::vector<PhasorOctet> turns;
  std::vector<Phasor> strides;
  double operations = 0;
  for (const Tilted& own : strata_) {
    operations += octet_operations(own.size, own.chosen, own.runs.size());
    for (const Stratum::Run& run : own.runs) {
      PhasorOctet& octet = turns.emplace_back();
      for (std::size_t lane = 0; lane < lanes; ++lane)
        octet.set(lane,
                  std::polar(1.0, static_cast<double>(first * lanes + lane) * step * run.score));
      strides.push_back(std::polar(1.0, lanes * step * run.score));
    }
  }
  context.spend(operations * static_cast<double>(end - first) +
                200 * static_cast<double>(turns.size()));
  std::vector<PhasorOctet> found(end - first);
  std::vector<PhasorOctet> by_number;
  for (PhasorOctet& octet : found) {
    context.check();
    vectorised(
        context.resources->instruction_set, [&](auto width) __attribute__((always_inline)) {
          using Values = Phasors<width()>;
          Values product(1);
          const PhasorOctet* next = turns.data();
          for (const Tilted& own : strata_) {
            Values factor = (own.dealt ? deal<width()>(own, next, by_number)
                                       : Values(integrate(own, own.variance, next))) *
                            (1 / own.share);
            for (int power = own.repeat; power > 0; power /= 2) {
              if (power % 2 == 1) product = product * factor;
              if (power > 1) factor = factor * factor;
            }
            next += own.runs.size();
          }
          product.store(octet);
          for (std::size_t i = 0; i < turns.size(); ++i)
            (Values(turns[i]) * Values(strides[i])).store(turns[i]);
        });
  }
  return found;
}

double octet_operations(int size, int chosen, std::size_t runs) {
  return std::min(dealing_operations(size, chosen), integral_operations(runs));
}

}  // namespace exactrank::engine::score_sums
