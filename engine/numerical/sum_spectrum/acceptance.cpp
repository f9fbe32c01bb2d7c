#include "engine/numerical/sum_spectrum/acceptance.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <numbers>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// A point whose radius is within this share of a threshold's is compared exactly. The rounding of
/// either is a thousand times less.
constexpr double doubt = 1e-10;

/// The matrix of the kernel's quadratic form in the coordinates of all the groups.
Square form_of(const Kernel& kernel, const Lattice& lattice) {
  Square form{};
  const auto place = [&lattice](std::size_t group) {
    return std::ranges::find(lattice.order, group) - lattice.order.begin();
  };
  const double unit = std::pow(lattice.spacing, 2);
  if (const auto& sums = kernel.traits().weighted_sums) {
    for (std::size_t j = 0; j < lattice.groups(); ++j)
      form[j][j] =
          sums->contrasts.empty() ? unit * sums->weights[lattice.order[j]] : 1 / lattice.sizes[j];
    return form;
  }
  const QuadraticForm& own = kernel.traits().quadratic_form.value();
  for (std::size_t j = 0; j < own.groups.size(); ++j) {
    for (std::size_t l = 0; l < own.groups.size(); ++l)
      form[place(own.groups[j])][place(own.groups[l])] =
          unit * std::pow(own.part_weights.front(), 2) * own.matrix[j][l];
  }
  return form;
}

}  // namespace

bool Acceptance::describes(const Kernel& kernel) {
  const Kernel::Traits& traits = kernel.traits();
  const std::size_t groups = kernel.layout().groups();
  if (traits.summary.kind != SummaryKind::rank_sums || traits.summary.part_count() != 1 ||
      groups < 3 || groups > most_groups || !traits.mirror_invariant)
    return false;
  if (traits.weighted_sums) return !traits.weighted_sums->total_squares;
  return traits.quadratic_form && traits.quadratic_form->groups.size() + 1 == groups;
}

Acceptance::Acceptance(const Kernel& kernel, const Lattice& lattice)
    : kernel_(&kernel),
      lattice_(&lattice),
      ellipsoid_(!kernel.traits().weighted_sums ||
                 kernel.traits().weighted_sums->contrasts.empty()) {
  const Square form = form_of(kernel, lattice);
  double mean = 0;
  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    for (std::size_t l = 0; l < lattice.groups(); ++l)
      mean += form[j][l] * lattice.covariance[j][l];
  }
  deviations_ = std::sqrt(static_cast<double>(lattice.axes()) / mean);
  factorise(form);
  if (ellipsoid_) return;
  find_faces();
  // An ellipsoid a tenth further out than the faces has about the polytope's volume.
  const double faces = 1.1 * std::ranges::max(face_deviations_);
  for (double& pivot : pivots_) pivot *= std::pow(deviations_ / faces, 2);
  deviations_ = faces;
}

// The last group's step is put in terms of the others, and then the square is completed.
void Acceptance::factorise(Square form) {
  const std::size_t last = lattice_->axes();
  for (std::size_t j = 0; j < last; ++j) {
    for (std::size_t l = 0; l < last; ++l)
      form[j][l] += form[last][last] - form[j][last] - form[last][l];
  }
  for (std::size_t i = last; i-- > 0;) {
    pivots_[i] = form[i][i];
    for (std::size_t j = 0; j < i; ++j) {
      slopes_[i][j] = form[i][j] / pivots_[i];
      for (std::size_t l = 0; l < i; ++l) form[j][l] -= slopes_[i][j] * form[i][l];
    }
  }
}

// Groups that are not compared are still held together through a control.
void Acceptance::find_faces() {
  const WeightedSums& sums = kernel_->traits().weighted_sums.value();
  const Lattice& lattice = *lattice_;
  const std::size_t groups = lattice.groups();
  for (std::size_t j = 0; j < groups; ++j) {
    for (std::size_t l = 0; l < groups; ++l) {
      limits_[j][l] = j == l ? 0 : HUGE_VAL;
      for (const auto& [high, low, scale] : sums.contrasts) {
        if (j == l || sums.classes[lattice.order[j]] != high ||
            sums.classes[lattice.order[l]] != low)
          continue;
        limits_[j][l] = 1 / (scale * sums.weights[lattice.order[j]] * lattice.sizes[j] *
                             static_cast<double>(lattice.spacing));
        const auto term = [&lattice](std::size_t a, std::size_t b) {
          return lattice.covariance[a][b] / lattice.sizes[a] / lattice.sizes[b];
        };
        face_deviations_.push_back(limits_[j][l] /
                                   std::sqrt(term(j, j) + term(l, l) - 2 * term(j, l)));
      }
    }
  }
  for (std::size_t via = 0; via < groups; ++via) {
    for (std::size_t j = 0; j < groups; ++j) {
      for (std::size_t l = 0; l < groups; ++l)
        limits_[j][l] = std::min(limits_[j][l], limits_[j][via] + limits_[via][l]);
    }
  }
}

double Acceptance::radius_of(double on_scale) const {
  return ellipsoid_ ? std::sqrt(std::max(on_scale, 0.0)) : std::max(on_scale, 0.0);
}

double Acceptance::radius_at(const Reals& step) const {
  double own = 0;
  for (std::size_t j = 0; ellipsoid_ && j < lattice_->axes(); ++j) {
    double sum = step[j];
    for (std::size_t l = 0; l < j; ++l) sum += slopes_[j][l] * step[l];
    own += pivots_[j] * sum * sum;
  }
  for (std::size_t j = 0; !ellipsoid_ && j < lattice_->groups(); ++j) {
    for (std::size_t l = 0; l < j; ++l)
      own = std::max(own, std::abs(step[j] / lattice_->sizes[j] - step[l] / lattice_->sizes[l]) /
                              limits_[j][l]);
  }
  return radius_of(own);
}

// For a polytope it is Šidák's bound, as if the pairs were independent.
double Acceptance::guess(double radius) const {
  if (ellipsoid_)
    return boost::math::gamma_q(static_cast<double>(lattice_->axes()) / 2,
                                std::min(std::pow(radius * deviations_, 2) / 2, 1e4));
  double log_inside = 0;
  for (const double face : face_deviations_)
    log_inside += std::log1p(-std::erfc(radius * face / std::numbers::sqrt2)) / 2;
  return -std::expm1(log_inside);
}

double Acceptance::radius_for(double guess) const {
  const auto excess = [&](double radius) { return this->guess(radius) - guess; };
  const double furthest = 64 / deviations_;
  if (excess(furthest) >= 0 || excess(0) <= 0) return excess(0) <= 0 ? 0 : furthest;
  return boost::math::tools::bisect(excess, 0.0, furthest,
                                    boost::math::tools::eps_tolerance<double>(44))
      .second;
}

double Acceptance::reach(std::size_t j, std::size_t l) const {
  if (!ellipsoid_) return limits_[j][l];
  Reals c{};
  c[j] = 1 / lattice_->sizes[j];
  c[l] = -1 / lattice_->sizes[l];
  for (std::size_t i = 0; i < lattice_->groups(); ++i) c[i] -= c[lattice_->axes()];
  return reach(c);
}

double Acceptance::reach(const Reals& c) const {
  Reals rest = c;
  double sum = 0;
  for (std::size_t i = lattice_->axes(); i-- > 0;) {
    sum += rest[i] * rest[i] / pivots_[i];
    for (std::size_t j = 0; j < i; ++j) rest[j] -= rest[i] * slopes_[i][j];
  }
  return std::sqrt(sum);
}

double Acceptance::volume(double radius, std::size_t axes) const {
  const double half = static_cast<double>(axes) / 2;
  double volume = std::pow(std::numbers::pi, half) / std::tgamma(half + 1);
  for (std::size_t i = 0; i < axes; ++i) volume *= radius / std::sqrt(pivots_[i]);
  return volume;
}

Span Acceptance::span(const Point& point, std::size_t axis, double radius) const {
  const Lattice& lattice = *lattice_;
  Reals step;  // NOLINT(*-member-init): only those before the axis are read
  for (std::size_t j = 0; j < axis; ++j) step[j] = static_cast<double>(point[j]) - lattice.means[j];
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  if (ellipsoid_) {
    double room = radius * radius;
    double centre = 0;
    for (std::size_t i = 0; i <= axis; ++i) {
      centre = 0;
      for (std::size_t j = 0; j < i; ++j) centre -= slopes_[i][j] * step[j];
      if (i < axis) room -= pivots_[i] * (step[i] - centre) * (step[i] - centre);
    }
    if (room <= 0) return {0, -1};
    const double half = std::sqrt(room / pivots_[axis]);
    low = centre - half;
    high = centre + half;
  } else {
    // The later groups must make up the total, though the earlier ones and this one hold them in.
    double rest = 0;
    for (std::size_t j = 0; j < axis; ++j) {
      rest -= step[j];
      step[j] /= lattice.sizes[j];
      for (std::size_t l = 0; l < j; ++l) {
        if (std::abs(step[j] - step[l]) >= radius * limits_[j][l]) return {0, -1};
      }
    }
    double size = 0;
    double slack = 0;
    double later_low = 0;
    double later_high = 0;
    for (std::size_t l = axis; l < lattice.groups(); ++l) {
      double own_low = -HUGE_VAL;
      double own_high = HUGE_VAL;
      for (std::size_t j = 0; j < axis; ++j) {
        own_low = std::max(own_low, step[j] - radius * limits_[j][l]);
        own_high = std::min(own_high, step[j] + radius * limits_[j][l]);
      }
      (l == axis ? low : later_low) = (l == axis ? 0 : later_low) + own_low * lattice.sizes[l];
      (l == axis ? high : later_high) = (l == axis ? 0 : later_high) + own_high * lattice.sizes[l];
      size += lattice.sizes[l];
      slack += radius * limits_[axis][l] * lattice.sizes[l];
    }
    const double share = lattice.sizes[axis] / size;
    low = std::max({low, rest - later_high, (rest - slack) * share});
    high = std::min({high, rest - later_low, (rest + slack) * share});
  }
  return {static_cast<Coordinate>(std::floor(lattice.means[axis] + low)) + 1,
          static_cast<Coordinate>(std::ceil(lattice.means[axis] + high)) - 1};
}

void Acceptance::key_at(const Point& point, std::vector<Coordinate>& key) const {
  Point summary{};
  lattice_->summarise(point, summary.data());
  key.resize(kernel_->traits().key_size);
  kernel_->key(Summary(summary).first(lattice_->groups()), key.data());
}

Span Acceptance::row(Point point, double radius, Verdicts& verdicts) const {
  const std::size_t axis = lattice_->axes() - 1;
  Span maybe = span(point, axis, radius * (1 + doubt));
  if (maybe.empty()) return maybe;
  const Span sure = span(point, axis, radius * (1 - doubt));
  const auto is_inside = [&](Coordinate x) {
    if (x >= sure.low && x <= sure.high) return true;
    point[axis] = x;
    key_at(point, verdicts.key);
    const auto [verdict, fresh] = verdicts.below.try_emplace(verdicts.key);
    if (fresh) verdict->second = kernel_->value(verdicts.key.data()) < *verdicts.threshold;
    return verdict->second;
  };
  while (!maybe.empty() && !is_inside(maybe.low)) ++maybe.low;
  while (!maybe.empty() && !is_inside(maybe.high)) --maybe.high;
  return maybe;
}

}  // namespace exactrank::engine::spectrum
