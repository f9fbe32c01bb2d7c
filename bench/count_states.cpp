// Counts the work of state sweeps on seeded random designs, and prints it beside what the cost
// model sees of them, as a line of JSON each. fit_states.py runs this.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iostream>
#include <nlohmann/json.hpp>
#include <numeric>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "engine/exact/shared/states/state_sweep.hpp"
#include "engine/exact/sparse_sweep/sparse_sweep.hpp"
#include "engine/exact/tail_sweep/tail_sweep.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::engine {
namespace {

constexpr double most_counted = 4e9;  // beyond that, the work is known only to be larger

double log_uniform(std::mt19937& random, double low, double high) {
  return low * std::pow(high / low, static_cast<double>(random()) / 0x1p32);
}

/// The runs have mean lengths from 1.1 to about 10.
void add_random_ties(Design::OneWay& design, std::mt19937& random) {
  const double mean_run = log_uniform(random, 0.4, 10);
  for (int left = std::reduce(design.sizes.begin(), design.sizes.end()); left > 0;
       left -= design.ties.back()) {
    design.ties.push_back(std::min(
        left, 1 + static_cast<int>(-mean_run * std::log(log_uniform(random, 1, 2) - 1 + 1e-9))));
  }
}

/// One in three is lopsided.
Design random_design(std::mt19937& random, bool tied, double largeness = 1) {
  const auto between = [&random](double low, double high) {
    return log_uniform(random, low, high);
  };
  const auto groups = static_cast<int>(between(2.8, 7));
  const double typical = between(3, 120 * largeness / groups / (groups - 1) + 3);
  const double unevenness = random() % 3 == 0 ? 1 : 1.4;
  Design::OneWay design;
  for (int j = 0; j < groups; ++j)
    design.sizes.push_back(static_cast<int>(typical * between(1 / unevenness, unevenness)));
  if (random() % 3 == 0) {
    for (int& size : design.sizes) size = static_cast<int>(between(1, 6));
    design.sizes[random() % groups] = static_cast<int>(between(15, 300));
  }
  if (tied) add_random_ties(design, random);
  return {design};
}

void print_sweep(const std::string& fit, const Kernel& kernel, const StateModel& model,
                 const std::function<void(const Context&)>& sweep) {
  const Options options;
  Resources resources(options);
  resources.limit_work(most_counted);
  bool finished = true;
  try {
    resources.execute([&] { sweep({&resources}); });
  } catch (const Overrun&) {
    finished = false;
  }
  nlohmann::json nodes = nlohmann::json::array();
  for (const SampledNode& node : sample_nodes(kernel.layout().blocks.front())) {
    if (const std::optional<Features> features = model.features(node)) {
      nodes.push_back({{"features", *features},
                       {"log_tables", node.log_tables},
                       {"deals", node.levels * node.splits},
                       {"orbits", node.orbits(model.symmetry)},
                       {"share", node.in_level / model.symmetry}});
    }
  }
  std::cout << nlohmann::json{{"fit", fit},
                              {"sizes", kernel.layout().blocks.front().sizes},
                              {"counted", std::min(resources.spent(), most_counted)},
                              {"finished", finished},
                              {"deal_operations", deal_operations},
                              {"transition_operations", model.transition_operations},
                              {"nodes", nodes}}
            << '\n';
}

void print_sweeps(int rounds) {
  using enum Statistic;
  std::mt19937 random(1);
  const auto random_kernel = [&random](Statistic statistic, bool tied) {
    const kernels::Definition definition = kernels::definition_of(statistic);
    return definition.kernel(inference::check_design(definition, random_design(random, tied)));
  };
  for (int round = 0; round < rounds; ++round) {
    for (const bool tied : {false, true, true}) {
      const auto kernel = random_kernel(round % 3 == 0 ? hayter_stone : steel_dwass, tied);
      const int tenths = 5 + static_cast<int>(random() % 45);
      if (!tail_sweep_cost(std::vector<Job>{{kernel, {}}})) continue;
      print_sweep(kernel->layout().tied() ? "tied_pairs" : "untied_pairs", *kernel,
                  tail_model(*kernel, tenths / 10.0), [&](const Context& context) {
                    count_reaching(*kernel, Rational(tenths * tenths, 100), context);
                  });
    }
    const Statistic statistic = std::array{kruskal_wallis, mack_wolfe_unknown, jonckheere,
                                           mack_wolfe_unknown, kruskal_wallis}[round % 5];
    const auto kernel = random_kernel(statistic, round % 3 != 0);
    print_sweep(statistic == mack_wolfe_unknown ? "several_forms" : "whole_summary", *kernel,
                sparse_model(*kernel),
                [&](const Context& context) { count_summaries(*kernel, context); });
  }
}

void print_companion_sweeps(int rounds) {
  std::mt19937 random(2);
  const kernels::Definition steel = kernels::definition_of(Statistic::steel);
  const kernels::Definition brunner_munzel = kernels::definition_of(Statistic::brunner_munzel);
  for (int round = 0; round < rounds; ++round) {
    for (const bool tied : {false, true, true}) {
      Design design = random_design(random, tied, 1.5);
      design.one_sided = round % 3 == 0;
      const auto kernel = steel.kernel(inference::check_design(steel, design));
      const int hundredths = 40 + static_cast<int>(random() % 300);
      if (!tail_sweep_cost(std::vector<Job>{{kernel, {}}})) continue;
      print_sweep(kernel->layout().tied() ? "tied_control" : "untied_control", *kernel,
                  tail_model(*kernel, hundredths / 100.0), [&](const Context& context) {
                    count_reaching(*kernel, Rational(hundredths * hundredths, 10'000), context);
                  });
    }
    const int first = 4 + static_cast<int>(random() % 24);
    Design design = Design::one_way(
        {first, round % 3 == 0 ? first : 2 + static_cast<int>(random() % (600 / first))});
    if (round % 2 == 0) add_random_ties(*design.as<Design::OneWay>(), random);
    const auto kernel = brunner_munzel.kernel(inference::check_design(brunner_munzel, design));
    print_sweep("placements", *kernel, sparse_model(*kernel),
                [&](const Context& context) { count_summaries(*kernel, context); });
  }
}

}  // namespace
}  // namespace exactrank::engine

/// With the argument "companions", only those of Steel's and Brunner and Munzel's statistics.
int main(int count, char** words) try {
  if (count < 2 || std::string_view(words[1]) != "companions") exactrank::engine::print_sweeps(130);
  exactrank::engine::print_companion_sweeps(70);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
