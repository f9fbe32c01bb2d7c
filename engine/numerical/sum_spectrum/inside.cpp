#include "engine/numerical/sum_spectrum/inside.hpp"

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// A normal law's φ is 1e-31 at so many deviations, so what lies further out is no part of its
/// peak.
constexpr double peak_deviations = 12;

Weighing weighing_of(const Lattice& lattice, const Acceptance& region, double radius) {
  return {region.volume(radius, lattice.axes()) + 1, radius * region.deviations(),
          region.is_ellipsoid()};
}

Spectrum settle(const Lattice& lattice, const Acceptance& region, double reach, double level,
                const Accuracy& accuracy, const Context& context) {
  // Each easy try is ten times looser than the one before. The last may take all the work there is.
  for (double share = accuracy.aim;; share *= 10) {
    const bool easy = share < accuracy.limit / 2;
    const double left = operations_allowed(context);
    const double tolerance = std::max(level * (easy ? share : 0.7 * accuracy.limit), 4e-15);
    std::optional<Spectrum> found = find_spectrum(
        lattice, mesh_for(lattice, region, reach, tolerance), weighing_of(lattice, region, reach),
        tolerance, easy ? std::min(accuracy.easy_operations, left / 8) : left, context.part(0.25));
    if (found) return std::move(*found);
    if (!easy) give_up();
  }
}

/// The mean of e^(iθ·y) over a ball in two or three dimensions, where x is |θ| times its radius.
double ball_transform(std::size_t axes, double x) {
  if (x < 1e-2) {
    const auto d = static_cast<double>(axes);
    return 1 - x * x / (2 * d + 4) * (1 - x * x / (4 * d + 16));
  }
  return axes == 2 ? 2 * boost::math::cyl_bessel_j(1, x) / x
                   : 3 * (std::sin(x) - x * std::cos(x)) / (x * x * x);
}

}  // namespace

// A shift by periods raises some group j by at least its period and lowers some group l by at least
// its own, or by j's if l is the last. So it takes their difference of means out of its likely
// range.
Mesh mesh_for(const Lattice& lattice, const Acceptance& region, double radius, double tolerance) {
  const double depth = std::log(30 * static_cast<double>(lattice.groups()) / tolerance);
  std::map<std::pair<int, int>, double> strays;
  Reals widths{};
  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    for (std::size_t l = 0; l < lattice.groups(); ++l) {
      if (j == l) continue;
      Reals c{};
      c[j] = 1 / lattice.sizes[j];
      c[l] = -1 / lattice.sizes[l];
      const auto [stray, fresh] = strays.try_emplace({lattice.classes[j], lattice.classes[l]});
      if (fresh)
        stray->second =
            lattice.extreme(c, depth) - c[j] * lattice.means[j] - c[l] * lattice.means[l];
      const double width = (stray->second + radius * region.reach(j, l)) / (c[j] - c[l]) + 1;
      for (const std::size_t own : {j, l}) widths[own] = std::max(widths[own], width);
    }
  }
  return {widths, lattice.axes()};
}

Inside::Inside(const Lattice& lattice, const Acceptance& region, double reach, double level,
               const Accuracy& accuracy, const Context& context)
    : lattice_(&lattice),
      region_(&region),
      context_(&context),
      reach_(reach),
      rows_(lattice, settle(lattice, region, reach, level, accuracy, context),
            context.resources->instruction_set) {
  if (!region.is_ellipsoid() || lattice.axes() > 3) return;
  const Spectrum& spectrum = rows_.spectrum();
  const Weighing weighing = weighing_of(lattice, region, reach);
  for (const auto& [f, value] : spectrum.terms) {
    if (const double far = deviations_at(lattice, spectrum.turns, f); far > peak_deviations) {
      side_peaks_ += 4 * std::abs(value) * spectrum.mesh.cells *
                     weight_at(lattice, spectrum.mesh, weighing, far);
      continue;
    }
    Reals angles{};
    double phase = 0;
    for (std::size_t j = 0; j < lattice.axes(); ++j) {
      angles[j] = 2 * std::numbers::pi * static_cast<double>(spectrum.turns.centred(f[j])) /
                  static_cast<double>(spectrum.mesh.period);
      phase -= angles[j] * lattice.means[j];
    }
    peak_.emplace_back(region.reach(angles), times(value, std::polar(1.0, phase)).real());
  }
}

// In d dimensions, a ball of radius R holds as many points as its volume, give or take a few times
// R^((d − 1)/2) (the problem of Gauss's circle). The factor 8 covers spheres that pass through
// many.
std::optional<RoughTail> Inside::smooth_tail(double radius) const {
  if (peak_.empty()) return {};
  const std::size_t axes = lattice_->axes();
  CompensatedSum sum;
  for (const auto& [length, value] : peak_) sum.add(value * ball_transform(axes, length * radius));
  const double p =
      std::clamp(1 - static_cast<double>(sum.value) * region_->volume(radius, axes), 0.0, 1.0);
  double thinnest = HUGE_VAL;
  for (std::size_t j = 0; j < axes; ++j) {
    Reals along{};
    along[j] = 1;
    thinnest = std::min(thinnest, radius * region_->reach(along));
  }
  const double slope = p * (std::pow(radius * region_->deviations(), 2) + 1);
  return RoughTail{
      p, error() + side_peaks_ + 8 * slope / std::pow(thinnest, static_cast<double>(axes + 1) / 2)};
}

/// What one task of a walk finds of one shell.
class Inside::Task {
 public:
  struct Sum {
    double chance = 0;
    double points = 0;
  };

  explicit Task(const Shell& shell) : shell_(&shell), verdicts_{shell.threshold} {}

  void add(const RowOctet& rows, const Acceptance& region, std::size_t axis,
           const Context& context) {
    RowOctet::Spans inner{};
    RowOctet::Spans outer{};
    bool any = false;
    for (std::size_t lane = 0; lane < rows.size; ++lane) {
      const Point& point = rows.points[lane];
      inner[lane] = outer[lane] = shell_->threshold != nullptr
                                      ? region.row(point, shell_->inner, verdicts_)
                                      : region.span(point, axis, shell_->inner);
      if (shell_->threshold == nullptr) outer[lane] = region.span(point, axis, shell_->outer);
      any = any || !inner[lane].empty();
    }
    if (any) {
      double sum = 0;
      for (const double chance : rows.chances(inner).lanes) sum += chance;
      inside.add(sum);
    }
    const std::size_t known = levels.size();
    while (take_points(rows, inner, outer, region, axis)) context.spend(point_operations);
    context.spend(level_operations * static_cast<double>(levels.size() - known));
  }

  CompensatedSum inside;
  std::map<std::vector<Coordinate>, Sum> levels;

 private:
  static constexpr double point_operations = 500;
  /// A new level is stored, merged with those of the other tasks, and sorted by its exact value.
  static constexpr double level_operations = 2500;

  /// Moves the lowest point of each outer span that is not in the inner one to its level. Returns
  /// false if there is none.
  bool take_points(const RowOctet& rows, const RowOctet::Spans& inner, RowOctet::Spans& outer,
                   const Acceptance& region, std::size_t axis) {
    RowOctet::Spans points{};
    bool any = false;
    for (std::size_t lane = 0; lane < rows.size; ++lane) {
      Span& rest = outer[lane];
      if (rest.low == inner[lane].low && !inner[lane].empty()) rest.low = inner[lane].high + 1;
      points[lane] = {rest.low, std::min(rest.low, rest.high)};
      any = any || !rest.empty();
      ++rest.low;
    }
    if (!any) return false;
    const Octet chances = rows.chances(points);
    for (std::size_t lane = 0; lane < rows.size; ++lane) {
      if (points[lane].empty()) continue;
      Point point = rows.points[lane];
      point[axis] = points[lane].low;
      region.key_at(point, verdicts_.key);
      Sum& sum = levels[verdicts_.key];
      sum.chance += chances.lanes[lane];
      sum.points += rows.copies[lane];
    }
    return true;
  }

  const Shell* shell_;
  Acceptance::Verdicts verdicts_;
};

void Inside::measure(std::span<Shell> shells) const {
  if (shells.empty()) return;
  const double radius = std::ranges::max(shells, {}, &Shell::outer).outer * (1 + 1e-9);
  const double operations = rows_.operations(*region_, radius, static_cast<double>(shells.size()));
  if (operations > operations_allowed(*context_)) give_up();
  context_->spend(operations);

  const Rows::Domain domain = [&](const Point& point, std::size_t axis) {
    return region_->span(point, axis, radius);
  };
  std::vector<std::vector<Task>> tasks(rows_.tasks(domain),
                                       std::vector<Task>(shells.begin(), shells.end()));
  constexpr std::size_t level_bytes = 320;  // Each is held three times over.
  std::vector<Reservation> memory;
  while (memory.size() < tasks.size()) memory.emplace_back(context_->memory());
  rows_.walk(
      domain,
      [&](std::size_t task, const RowOctet& rows) {
        std::size_t bytes = 0;
        for (Task& own : tasks[task]) {
          own.add(rows, *region_, lattice_->axes() - 1, *context_);
          bytes += level_bytes * own.levels.size();
        }
        if (bytes > memory[task].bytes()) memory[task].resize(bytes);
      },
      context_->part(0.25));

  for (std::size_t s = 0; s < shells.size(); ++s) {
    CompensatedSum inside;
    std::map<std::vector<Coordinate>, Task::Sum> levels;
    for (const std::vector<Task>& task : tasks) {
      inside.add(task[s].inside.value);
      for (const auto& [key, sum] : task[s].levels) {
        levels[key].chance += sum.chance;
        levels[key].points += sum.points;
      }
    }
    shells[s].tail = static_cast<double>(1 - inside.value);
    shells[s].levels.clear();
    for (const auto& [key, sum] : levels)
      shells[s].levels.push_back(
          {key, sum.chance, sum.chance > sum.points * rows_.spectrum().point_error});
  }
}

}  // namespace exactrank::engine::spectrum
