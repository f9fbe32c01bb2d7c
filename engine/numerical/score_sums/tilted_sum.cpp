#include "engine/numerical/score_sums/tilted_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace exactrank::engine::score_sums {
namespace {

using spectrum::lanes;
using spectrum::PhasorOctet;
using spectrum::Phasors;

/// Up to here, the chance of taking the right number is found exactly. The normal law is then near.
constexpr int most_exact_size = 200;

using RealInclusions = InclusionsOf<double>;

double chance_of_size(const RealInclusions& stratum) {
  std::vector<double> chances(stratum.chosen + 1);
  chances.front() = 1;
  for (const RealInclusions::Run& run : stratum.runs) {
    for (int i = 0; i < run.length; ++i) {
      for (int j = stratum.chosen; j >= 0; --j)
        chances[j] = chances[j] * (1 - run.chance) + (j > 0 ? chances[j - 1] * run.chance : 0);
    }
  }
  return chances.back();
}

/// A chance below e^−depth, which is under 1e-17, is left out.
constexpr double depth = 40;

double dealing_operations(int size, int chosen) {
  constexpr Price dealing_a_value{12, 2};  // It grows with the numbers that may have been taken.
  const double variance = 1.0 * chosen * (size - chosen) / size;
  return size * dealing_a_value(std::min(variance + 1, 2 * usual_distance(variance / 2, depth)));
}

/// Each lane takes about 30 angles, and a power for each run at each.
double integral_operations(std::size_t runs) {
  constexpr double angles = 30;
  constexpr double raising = 60;
  return lanes * angles * raising * static_cast<double>(runs + 1);
}

/// Returns E[e^(itS); the right number is taken] for one block, given each run's e^(it·score).
template <std::size_t Width>
[[gnu::always_inline]] inline Phasors<Width> deal(const RealInclusions& stratum,
                                                  const PhasorOctet* turns,
                                                  std::vector<PhasorOctet>& by_number) {
  by_number.assign(stratum.chosen + 1, {});
  Phasors<Width>(1).store(by_number.front());
  double mean = 0;
  double variance = 0;
  int fewest = 0;
  int most = 0;
  for (int left = stratum.size; const RealInclusions::Run& run : stratum.runs) {
    const Phasors<Width> taken = Phasors<Width>(*turns++) * run.chance;
    const double passed = 1 - run.chance;
    for (int i = 0; i < run.length; ++i) {
      const double distance = usual_distance(variance += run.chance * passed, depth);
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

/// Returns what `deal` does, at a cost that goes with the runs and not with the values.
PhasorOctet integrate(const RealInclusions& stratum, std::span<const double> chances,
                      const PhasorOctet* turns) {
  PhasorOctet found;
  std::vector<Phasor> own(chances.size());
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    for (std::size_t r = 0; r < own.size(); ++r) own[r] = turns[r][lane];
    found.set(lane, Phasor(stratum.mean_product<double>(own, chances, std::exp(-depth)).value));
  }
  return found;
}

}  // namespace

double largest_sum(const std::vector<Stratum>& strata) {
  double sum = 0;
  for (const auto& [runs, chosen, repeat] : strata) {
    for (int left = chosen; const RealInclusions::Run& run : runs) {
      const int taken = std::min(left, run.length);
      sum -= run.score * taken * repeat;
      left -= taken;
    }
  }
  return sum;
}

TiltedSum::TiltedSum(const std::vector<Stratum>& strata, double tilt)
    : log_scale_(tilt * largest_sum(strata)), log_bound_(log_scale_) {
  for (const auto& [runs, chosen, repeat] : strata) {
    Tilted& own = strata_.emplace_back(Tilted{{runs, chosen, tilt}, repeat});
    double centre = 0;
    for (std::size_t r = 0; r < runs.size(); ++r) {
      own.scores.push_back(-runs[r].score);
      own.chances.push_back(own.runs[r].chance);
      centre += own.runs[r].variance * own.runs[r].score;
    }
    centre /= std::max(own.variance, 1e-300);
    for (const RealInclusions::Run& run : own.runs)
      slope_ += run.variance * std::abs(run.score - centre) * repeat;
    envelope_operations_ += envelope_a_run * static_cast<double>(runs.size());
    own.exact = own.size <= most_exact_size;
    own.dealt = dealing_operations(own.size, chosen) <= integral_operations(runs.size());
    own.share =
        own.exact ? chance_of_size(own) : 1 / std::sqrt(1 + 2 * std::numbers::pi * own.variance);
    const auto log_sum = own.log_scale<double>();
    log_scale_ += repeat * (log_sum + std::log(own.share));
    log_bound_ += repeat * (log_sum + (own.exact ? std::log(own.share) : 0));
  }
}

// decay.hpp gives the inequality.
double TiltedSum::log_envelope(double t) const {
  double sum = 0;
  for (const Tilted& own : strata_) {
    std::complex<double> turned;
    for (const RealInclusions::Run& run : own.runs)
      turned += std::polar(run.variance, t * run.score);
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
    for (const double score : own.scores) {
      PhasorOctet& octet = turns.emplace_back();
      for (std::size_t lane = 0; lane < lanes; ++lane)
        octet.set(lane, std::polar(1.0, static_cast<double>(first * lanes + lane) * step * score));
      strides.push_back(std::polar(1.0, lanes * step * score));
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
                                       : Values(integrate(own, own.chances, next))) *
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
