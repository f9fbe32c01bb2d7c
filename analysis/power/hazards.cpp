// The power under Lehmann's (1953) alternatives. The lowest value left is of a group in proportion
// to that group's remaining hazard, so dealing the ranks from the lowest up is a Markov chain. Each
// vector of counts dealt holds the chances of the forms' values, in a box.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "analysis/power/experiment.hpp"
#include "engine/model/single_form.hpp"
#include "engine/model/splits.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {
namespace {

using engine::Coordinate;
using engine::Counts;
using engine::Form;

/// Returns the one form, or those of all the rank sums but the last; or none.
std::vector<Form> forms_of(const engine::Kernel& kernel) {
  if (const std::optional<Form> form = engine::single_form(kernel)) return {*form};
  std::vector<Form> forms;
  const std::size_t groups = kernel.layout().groups();
  for (std::size_t j = 0;
       kernel.traits().summary.kind == engine::SummaryKind::rank_sums && j + 1 < groups; ++j) {
    Counts weights(groups);
    weights[j] = 1;
    forms.push_back(Form::of_rank_sums(weights));
  }
  return forms;
}

/// A form's values step by 2 from −reach to reach. The first form's lie along a row.
struct Box {
  Box(const std::vector<Form>& forms, const Counts& counts) {
    for (const Form& form : forms) {
      strides.push_back(size);
      size *= extents.emplace_back(static_cast<std::size_t>(form.reach(counts)) + 1);
    }
  }

  std::vector<std::size_t> extents;
  std::vector<std::size_t> strides;
  std::size_t size = 1;
  std::vector<double> chances{};
};

/// Adds the source, moved by the pairs that a new highest value of the group makes.
void add_moved(Box& target, const Box& source, const std::vector<Form>& forms, const Counts& before,
               std::size_t group, double chance) {
  std::size_t offset = 0;
  for (std::size_t f = 0; f < forms.size(); ++f) {
    for (std::size_t u = 0; u < before.size(); ++u)
      offset += target.strides[f] * std::max(0, forms[f](u, group)) * before[u];
  }
  const std::size_t length = source.extents.front();
  for (std::size_t start = 0; start < source.size; start += length) {
    std::size_t place = offset;
    for (std::size_t f = 1; f < forms.size(); ++f)
      place += start / source.strides[f] % source.extents[f] * target.strides[f];
    const double* from = &source.chances[start];
    double* to = &target.chances[place];
#pragma omp simd
    for (std::size_t i = 0; i < length; ++i) to[i] += chance * from[i];
  }
}

Box sweep(const Counts& sizes, const std::vector<double>& hazards, const std::vector<Form>& forms,
          const engine::Context& context) {
  std::map<Counts, Box> level;
  level.try_emplace(Counts(sizes.size()), forms, Counts(sizes.size())).first->second.chances = {1};
  engine::Reservation memory(context.memory());
  const int all = std::reduce(sizes.begin(), sizes.end());
  std::size_t held = 1;
  for (int dealt = 1; dealt <= all; ++dealt) {
    std::map<Counts, Box> next;
    std::vector<std::pair<const Counts, Box>*> nodes;
    std::size_t cells = 0;
    Counts counts(sizes.size());
    for (bool more = engine::deal_late(dealt, sizes, 0, counts); more;
         more = engine::next_split(sizes, counts))
      cells += nodes.emplace_back(&*next.try_emplace(counts, forms, counts).first)->second.size;
    memory.resize(sizeof(double) * (cells + std::exchange(held, cells)));
    engine::parallel_each(nodes.size(), [&](std::size_t i) {
      Box& box = nodes[i]->second;
      box.chances.resize(box.size);
      for (std::size_t j = 0; j < sizes.size(); ++j) {
        Counts before = nodes[i]->first;
        if (--before[j] < 0) continue;
        double total = 0;
        for (std::size_t u = 0; u < sizes.size(); ++u) total += hazards[u] * (sizes[u] - before[u]);
        add_moved(box, level.at(before), forms, before, j,
                  hazards[j] * (sizes[j] - before[j]) / total);
      }
    });
    level = std::move(next);
    context.advance(1.0 / all);
  }
  return std::move(level.begin()->second);
}

double chance_of_region(const Region& region, const Box& box, const Value& critical) {
  const engine::Kernel& kernel = *region.kernel;
  const double near_critical = kernel.on_scale(critical);
  const bool is_form = engine::single_form(kernel).has_value();
  std::vector<Coordinate> summary(box.extents.size() + 1);
  std::vector<Coordinate> key(kernel.traits().key_size);
  double sum = 0;
  for (std::size_t place = 0; place < box.size; ++place) {
    if (box.chances[place] == 0) continue;
    summary.back() = 0;
    for (std::size_t f = 0; f < box.extents.size(); ++f) {
      const auto steps = static_cast<Coordinate>(place / box.strides[f] % box.extents[f]);
      summary.back() -= summary[f] =
          region.sign * (2 * steps + 1 - static_cast<Coordinate>(box.extents[f]));
    }
    is_form ? engine::key_of_form(kernel, summary.front(), key.data())
            : kernel.key(summary, key.data());
    double near = 0;
    kernel.approximate(key.data(), 1, &near);
    if (std::abs(near - near_critical) > 2 * kernel.tolerance()
            ? near > near_critical
            : kernel.value(key.data()) >= critical)
      sum += box.chances[place];
  }
  return sum;
}

}  // namespace

// Every term is positive, so the error is that of the roundings.
PowerAttempt by_hazards(const Experiment& experiment) {
  constexpr double most_nodes = 1e6;
  constexpr engine::Price node_operations{500, 0.7};  // It grows with the box, for each group.
  const std::vector<double>& hazards = experiment.populations.scenario().hazards;
  const Counts sizes = experiment.design.sizes();
  const kernels::Definition& definition = experiment.definition;
  const auto nodes = std::accumulate(sizes.begin(), sizes.end(), 1.0,
                                     [](double product, int size) { return product * (size + 1); });
  if (hazards.empty() || experiment.in_blocks() || definition.scores != nullptr ||
      definition.info.pairs != Pairs::none || nodes > most_nodes)
    return {};
  std::vector<Form> forms =
      forms_of(*definition.kernel(inference::check_design(definition, experiment.design)));
  if (forms.empty()) return {};
  engine::Cost cost{.serial = 1e7};
  double last = 0;
  for (int dealt = 1; dealt <= experiment.observations(); ++dealt) {
    double cells = 0;
    Counts counts(sizes.size());
    for (bool more = engine::deal_late(dealt, sizes, 0, counts); more;
         more = engine::next_split(sizes, counts)) {
      last = 1;
      for (const Form& form : forms) last *= static_cast<double>(form.reach(counts) + 1);
      cells += last;
      cost.parallel += static_cast<double>(sizes.size()) * node_operations(last);
    }
    cost.bytes = std::max(cost.bytes, 2 * sizeof(double) * cells);
  }
  cost.serial += 10 * last;
  const double error =
      0x1p-52 * (last + 4 * experiment.observations() * static_cast<double>(sizes.size()));
  return power_attempt("hazard-sweep", cost,
                       [&, sizes, forms = std::move(forms), error](const engine::Context& context) {
                         const Region region(experiment);
                         double power = 0;
                         context.resources->execute([&] {
                           if (region.boundary)
                             power = chance_of_region(region, sweep(sizes, hazards, forms, context),
                                                      region.boundary->value);
                         });
                         return region.point(experiment, power, error);
                       });
}

}  // namespace exactrank::analysis
