// A region's chance is the sum over the frequencies of φ times the region's transform. The envelope
// lists the frequencies that might matter; the heaviest are computed; and the rest make the error.
// Those add with phases that are as good as random, so their sum is near the root of the sum of
// their squares. The stated error is many times that, and is tested against exact counts.
#include "engine/numerical/sum_spectrum/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <span>

#include "engine/numerical/contour/factor.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// The error is this many times the root. It allows for the frequencies of one peak, which add in
/// step, and for the factor that the envelope leaves out. docs/internals/measurements.md gives the
/// margin.
constexpr double safety = 10;
/// The envelope's tables then take 70 MiB each.
constexpr std::int64_t longest_period = 1 << 25;

constexpr double try_operations = 15;
constexpr double candidate_operations = 250;
constexpr double term_operations = 150;

struct Candidate {
  Frequencies f;
  float arrangements;  ///< It stands for so many frequencies, which permute it within classes.
  double weight;
  double height;  ///< This is the envelope, and later |φ|.
  Phasor value{};

  [[nodiscard]] double square() const { return arrangements * std::pow(weight * height, 2); }
};

/// The symmetries of φ: groups of one class trade frequencies; negating all conjugates it; and
/// where all groups are alike, a shift can give any of them the frequency 0.
class Symmetries {
 public:
  Symmetries(const Lattice& lattice, const Turns& turns) : lattice_(&lattice), turns_(&turns) {
    for (std::size_t j = 1; j <= lattice.axes(); ++j) {
      if (j == lattice.axes() || lattice.classes[j] != lattice.classes[j - 1]) bounds_.push_back(j);
    }
  }

  [[nodiscard]] float arrangements(const Frequencies& f) const {
    float count = 1;
    for (std::size_t c = 0; c + 1 < bounds_.size(); ++c) {
      for (std::size_t j = bounds_[c] + 1, equal = 1; j < bounds_[c + 1]; ++j) {
        equal = f[j] == f[j - 1] ? equal + 1 : 1;
        count = count * static_cast<float>(j - bounds_[c] + 1) / static_cast<float>(equal);
      }
    }
    return count;
  }
  /// Returns false after the last.
  bool next_arrangement(Frequencies& f) const {
    for (std::size_t c = 0; c + 1 < bounds_.size(); ++c) {
      if (std::next_permutation(&f[bounds_[c]], &f[bounds_[c + 1]])) return true;
    }
    return false;
  }

  /// φ at the frequency that was given is `phase` times φ at `f`, or times its conjugate.
  struct Image {
    Frequencies f;
    bool conjugate = false;
    std::int64_t phase = 0;
  };
  [[nodiscard]] Image least_image(const Frequencies& f) const {
    const std::size_t last = lattice_->axes();
    Image least{f};
    const bool alike = bounds_.size() == 2 && lattice_->classes[last] == lattice_->classes[0];
    for (std::size_t pinned = alike ? 0 : last; pinned <= last; ++pinned) {
      for (const int sign : {1, -1}) {
        Frequencies image = f;
        std::swap(image[pinned], image[last]);
        for (std::size_t j = 0; j <= last; ++j) {
          const std::int32_t gap = sign * (image[j] - f[pinned]);
          image[j] = gap < 0 ? gap + static_cast<std::int32_t>(turns_->period()) : gap;
        }
        for (std::size_t c = 0; c + 1 < bounds_.size(); ++c)
          std::sort(&image[bounds_[c]], &image[bounds_[c + 1]]);
        if (image < least.f)
          least = {image, sign < 0, f[pinned] * turns_->wrapped(lattice_->total)};
      }
    }
    return least;
  }

 private:
  const Lattice* lattice_;
  const Turns* turns_;
  std::vector<std::size_t> bounds_{0};  ///< Each class of the axes begins at one of these.
};

/// Drops the lightest while their error stays within the tolerance, and adds that to the
/// spectrum's. They go a power of 2 at a time, which needs no sorting and keeps images of one
/// frequency together.
void drop_lightest(std::vector<Candidate>& candidates, double tolerance, Spectrum& spectrum) {
  constexpr int grades = 128;
  const auto grade = [](const Candidate& own) {
    return std::clamp(std::ilogb(own.weight * own.height) + grades / 2 + 32, 0, grades - 1);
  };
  std::array<double, grades> squares{};
  for (const Candidate& own : candidates) squares[grade(own)] += own.square();
  double dropped = 0;
  int least = 0;
  while (least + 1 < grades && safety * std::sqrt(dropped + squares[least]) <= tolerance)
    dropped += squares[least++];
  double heights = 0;
  std::erase_if(candidates, [&](const Candidate& own) {
    if (grade(own) < least) heights += own.arrangements * own.height * own.height;
    return grade(own) < least;
  });
  spectrum.error += safety * std::sqrt(dropped);
  spectrum.point_error += safety * std::sqrt(heights) / spectrum.mesh.cells;
}

/// Returns false if that would take more than `most_operations`.
bool evaluate(std::vector<Candidate>& candidates, const Lattice& lattice, double tolerance,
              double most_operations, Spectrum& spectrum, const Context& context) {
  const Symmetries symmetries(lattice, spectrum.turns);
  std::vector<Symmetries::Image> images;
  std::vector<Frequencies> distinct;
  double operations = 0;
  for (const Candidate& own : candidates) {
    distinct.push_back(images.emplace_back(symmetries.least_image(own.f)).f);
    operations += own.arrangements / 2 * term_operations;
  }
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const double each = operations_for(lattice, tolerance);
  operations += each * static_cast<double>(distinct.size());
  if (operations > most_operations) return false;
  context.spend(operations);

  const Characteristic function(lattice, spectrum.turns, tolerance,
                                context.resources->instruction_set);
  spectrum.log_mean_weight = function.log_mean_weight();
  std::vector<Phasor> values(distinct.size());
  PerWorker<SizeIntegral::Scratch> scratch([] { return SizeIntegral::Scratch(); });
  parallel_ranges(
      values.size(), 1 + static_cast<std::size_t>(2e5 / each),
      [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i)
          values[i] = function.at(distinct[i], scratch.local());
        context.advance(static_cast<double>(end - begin) / static_cast<double>(values.size()));
      });
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Phasor value = values[std::ranges::lower_bound(distinct, images[i].f) - distinct.begin()];
    candidates[i].value =
        times(images[i].conjugate ? std::conj(value) : value, spectrum.turns(images[i].phase));
    candidates[i].height = std::sqrt(std::norm(value));
  }
  return true;
}

// Of f and −f, only the one whose last axis has the lower half of the frequencies is kept.
void spread(std::span<const Candidate> candidates, const Lattice& lattice, Spectrum& spectrum) {
  const Symmetries symmetries(lattice, spectrum.turns);
  const std::int64_t period = spectrum.mesh.period;
  double weighed = 0;
  double heights = 0;
  for (const Candidate& own : candidates) {
    weighed += own.arrangements * own.weight * own.height;
    heights += own.arrangements * own.height;
    Frequencies f = own.f;
    do {
      const std::int64_t twice = 2 * std::int64_t{f[lattice.axes() - 1]};
      if (twice <= period)
        spectrum.terms.push_back(
            {f, own.value * (twice % period == 0 ? 1.0 : 2.0) / spectrum.mesh.cells});
    } while (symmetries.next_arrangement(f));
  }
  // φ is a product over all the values, and each factor is rounded.
  const double rounding =
      0x1p-53 * (100 + std::accumulate(lattice.sizes.begin(), lattice.sizes.end(), 0.0));
  spectrum.error += rounding * std::max(weighed, 1.0);
  spectrum.point_error +=
      (rounding + 0x1p-53 * static_cast<double>(period)) * heights / spectrum.mesh.cells;
}

}  // namespace

double deviations_at(const Lattice& lattice, const Turns& turns, const Frequencies& f) {
  double sum = 0;
  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    for (std::size_t l = 0; l < j; ++l) {
      const auto gap = static_cast<double>(turns.centred(std::abs(f[j] - f[l])));
      sum -= lattice.covariance[j][l] * gap * gap;
    }
  }
  return std::sqrt(sum) * 2 * std::numbers::pi / static_cast<double>(turns.period());
}

// A ball's transform falls as the power (d + 1)/2 in d dimensions. On a lattice the power is at
// most 2, since so many points lie on each sphere.
double weight_at(const Lattice& lattice, const Mesh& mesh, const Weighing& weighing,
                 double deviations) {
  const double x = std::max(1.0, weighing.radius * deviations);
  const double fall = !weighing.curved ? x : lattice.axes() == 2 ? x * std::sqrt(x) : x * x;
  return weighing.points / mesh.cells *
         std::min(1.0, 2 * static_cast<double>(lattice.axes()) / fall);
}

std::optional<Spectrum> find_spectrum(const Lattice& lattice, const Mesh& mesh,
                                      const Weighing& weighing, double tolerance,
                                      double most_operations, const Context& context) {
  if (mesh.period > longest_period) return {};
  // What lies below the floor is unseen, and counts as one frequency of full weight at that height.
  const double floor = tolerance / 6;
  Spectrum spectrum{mesh, Turns(mesh.period), {}, floor, 100 * floor / mesh.cells};
  Reservation bytes(context.memory());
  const Symmetries symmetries(lattice, spectrum.turns);
  std::vector<Candidate> candidates;
  double unlisted = 0;
  double visits = 0;
  // The listing may take half the work. On public data about one try in eight finds a candidate.
  const double most_tries =
      std::min(most_operations / 2, 1.2e10) / (try_operations + candidate_operations / 8);
  const bool listed =
      Envelope(lattice, mesh, spectrum.turns, floor, context)
          .for_each(most_tries, [&](const Frequencies& f, double height) {
            const Candidate own{
                f, symmetries.arrangements(f),
                weight_at(lattice, mesh, weighing, deviations_at(lattice, spectrum.turns, f)),
                height};
            if (static_cast<std::int64_t>(++visits) % (1 << 14) == 0) {
              context.check();
              bytes.resize(4 * candidates.size() * sizeof(Candidate));
            }
            if (own.weight * height > 1e-6 * tolerance) return candidates.push_back(own);
            unlisted += own.square();
          });
  context.spend(visits * candidate_operations);
  if (!listed) return {};
  spectrum.error += safety * std::sqrt(unlisted);

  drop_lightest(candidates, tolerance / 2, spectrum);
  if (!evaluate(candidates, lattice, tolerance / 16, most_operations, spectrum, context)) return {};
  drop_lightest(candidates, tolerance / 4, spectrum);
  double terms = 0;
  for (const Candidate& own : candidates) terms += own.arrangements;
  bytes.resize(static_cast<std::uint64_t>(terms) * sizeof(Spectrum::Term));
  spread(candidates, lattice, spectrum);
  spectrum.error += tolerance / 16;  // This is for the error in each value.
  return spectrum;
}

}  // namespace exactrank::engine::spectrum
