#include "engine/model/kernel.hpp"

#include <map>
#include <numeric>

namespace exactrank::engine {

void Kernel::keys_along(const Line& line, Coordinate* keys) const {
  std::vector<Coordinate> summary(line.start.begin(), line.start.end());
  for (std::size_t i = 0; i < line.length; ++i) {
    key(summary, keys + i * traits_.key_size);
    summary[line.falling] -= line.step;
    summary[line.rising] += line.step;
  }
}

double Kernel::on_scale(const Value& x) const {
  const double near = x.to_double();
  if (!traits_.saturation) return near;
  const double c = *traits_.saturation;
  return std::copysign(
      traits_.quadratic ? c / (1 + c / std::abs(near)) : std::sqrt(c / (1 + c / (near * near))),
      near);
}

Value Kernel::value_of(Summary summary) const {
  std::vector<Coordinate> own_key(traits_.key_size);
  key(summary, own_key.data());
  return value(own_key.data());
}

std::vector<int> Kernel::exchangeable_classes() const {
  std::vector<int> labels(layout_.groups());
  std::iota(labels.begin(), labels.end(), 0);
  if (traits_.roles.empty()) return labels;
  std::map<Counts, int> first_alike;
  for (int& group : labels) {
    Counts profile{traits_.roles[group]};
    for (const Block& block : layout_.blocks) profile.push_back(block.sizes[group]);
    group = first_alike.emplace(std::move(profile), group).first->second;
  }
  return labels;
}

double Kernel::log_symmetry() const {
  Counts seen(layout_.groups());
  double sum = 0;
  for (const int label : exchangeable_classes()) sum += std::log(++seen[label]);
  return sum;
}

}  // namespace exactrank::engine
