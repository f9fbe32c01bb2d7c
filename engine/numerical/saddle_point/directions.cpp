#include "engine/numerical/saddle_point/directions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/shared/accuracy.hpp"

namespace exactrank::engine::saddle {

Directions::Directions(const Sphere& sphere, std::size_t count, Random random)
    : sphere_(&sphere),
      groups_(sphere.roots.size()),
      random_(random),
      directions_(count * groups_),
      logs_(count) {
  for (std::size_t i = 0; i < count; ++i)
    add_step(std::span(directions_).subspan(i * groups_, groups_), 1);
}

// The step is normal. It is projected on the plane in which the sums lie, and then on the sphere.
void Directions::add_step(std::span<double> direction, double length) {
  const std::vector<double>& roots = sphere_->roots;
  double across = 0;
  double normal_squares = 0;
  for (std::size_t j = 0; j < groups_; ++j) {
    const double size = length * std::sqrt(-2 * std::log(random_.unit()));
    direction[j] += size * std::cos(2 * std::numbers::pi * random_.unit());
    across += direction[j] / roots[j];
    normal_squares += 1 / (roots[j] * roots[j]);
  }
  double squares = 0;
  for (std::size_t j = 0; j < groups_; ++j) {
    direction[j] -= across / (normal_squares * roots[j]);
    squares += direction[j] * direction[j];
  }
  for (double& own : direction) own /= std::sqrt(squares);
}

std::vector<double> Directions::slopes_at(const std::vector<double>& directions,
                                          double radius) const {
  std::vector<double> slopes = directions;
  for (std::size_t i = 0; i < slopes.size(); ++i) slopes[i] *= radius * sphere_->roots[i % groups_];
  return slopes;
}

std::vector<double> Directions::logs_at(const std::vector<double>& directions,
                                        double radius) const {
  const Context& context = *sphere_->context;
  std::vector<double> logs(logs_.size());
  context.check();
  context.spend(static_cast<double>(logs.size()) * sphere_->generating->operations);
  sphere_->generating->log_means(slopes_at(directions, radius), logs,
                                 context.resources->instruction_set);
  if (!std::ranges::all_of(logs, [](double own) { return std::isfinite(own); }))
    spectrum::give_up();
  return logs;
}

std::vector<double> Directions::gains_to(double radius) const {
  std::vector<double> gains = logs_at(directions_, radius);
  for (std::size_t i = 0; i < gains.size(); ++i) gains[i] -= logs_[i];
  return gains;
}

double Directions::log_mean(const std::vector<double>& gains) const {
  return log_mean_ + log_sum(gains) - std::log(static_cast<double>(gains.size()));
}

// The resampling is systematic: evenly spaced points on the running sum of the weights.
void Directions::grow(double radius, bool resamples) {
  const std::vector<double> gains = gains_to(radius);
  const double before = log_mean_;
  log_mean_ = log_mean(gains);
  radius_ = radius;
  const std::vector<double> directions = directions_;
  const std::vector<double> logs = logs_;
  const auto weight = [&](std::size_t i) {
    return resamples ? std::exp(gains[i] + before - log_mean_) : 1;
  };
  double ahead = weight(0) - random_.unit();
  for (std::size_t i = 0, parent = 0; i < logs.size(); ++i, --ahead) {
    while (ahead < 0 && parent + 1 < logs.size()) ahead += weight(++parent);
    std::copy_n(&directions[parent * groups_], groups_, &directions_[i * groups_]);
    logs_[i] = logs[parent] + gains[parent];
  }
}

double Directions::move(double length) {
  std::vector<double> offered = directions_;
  for (std::size_t i = 0; i < logs_.size(); ++i)
    add_step(std::span(offered).subspan(i * groups_, groups_), length);
  const std::vector<double> logs = logs_at(offered, radius_);
  double taken = 0;
  for (std::size_t i = 0; i < logs.size(); ++i) {
    if (std::log(random_.unit()) > logs[i] - logs_[i]) continue;
    std::copy_n(&offered[i * groups_], groups_, &directions_[i * groups_]);
    logs_[i] = logs[i];
    ++taken;
  }
  return taken / static_cast<double>(logs.size());
}

double Directions::error_at(double radius) const {
  constexpr std::size_t sampled = 16;
  const std::vector<double> slopes = slopes_at(directions_, radius);
  double sum = 0;
  for (std::size_t i = 0; i < sampled; ++i)
    sum += sphere_->generating->error(
        std::span(slopes).subspan(i * logs_.size() / sampled * groups_, groups_));
  return sum / sampled;
}

}  // namespace exactrank::engine::saddle
