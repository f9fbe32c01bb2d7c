// Blocks stay independent under a tilt of rank sums. In each, the mean weight of the places that
// are left depends only on how many of them go to either group. Working that out from the last
// place back gives the chances with which to deal forwards.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/tilting/tilted_law.hpp"

namespace exactrank::engine {
namespace {

class TiltedContrast final : public TiltedLaw {
 public:
  TiltedContrast(const Places& places, Leads::Lead first, Leads::Lead second)
      : TiltedLaw(places,
                  {static_cast<int>(first.coordinate), static_cast<int>(second.coordinate)}),
        first_(first),
        second_(second),
        chances_(places.layout().blocks.size()) {
    constexpr double largest_exponent = 600;
    double reach = 0;
    for (const Block& block : places.layout().blocks) {
      const double furthest = static_cast<double>(
          block.weight * std::max(-block.score(0), block.score(block.run_count() - 1)));
      reach = std::max(reach, furthest * (std::abs(first.scale) * block.sizes[first.coordinate] +
                                          std::abs(second.scale) * block.sizes[second.coordinate]));
      table_operations += block.size() * (20 + 4 * static_cast<double>(states(block)));
    }
    most_slope = largest_exponent / reach;
  }

  double tilt_to(double slope) override {
    double log_mean = 0;
    for (std::size_t kind = 0; const Block& block : places_->layout().blocks)
      log_mean += block.repeat * std::log(tabulate(block, slope, chances_[kind++]));
    return log_mean;
  }

  void draw(std::span<Ints> labels, Reals& surplus, LaneRandom& random,
            InstructionSet set) const override {
    surplus.fill(0);
    const auto choose = [&](const Places::Run& run, std::uint32_t place,
                            const std::vector<Ints>& left_up_to, Ints& taken) {
      const Block& block = places_->layout().blocks[run.kind];
      const double* chances = &chances_[run.kind][2 * states(block) * (place - run.block.begin)];
      const int columns = block.sizes[second_.coordinate] + 1;
      const auto left = static_cast<int>(run.block.end - place);
      each_lane([&, &firsts = left_up_to[0], &both = left_up_to[1]](std::size_t lane) {
        const int own = firsts[lane];
        const int either = both[lane];
        const int state = 2 * (own * columns + either - own);
        const double point = random.coarse_unit(lane);
        const int other = either + static_cast<int>(random.coarse_unit(lane) * (left - either));
        const int later = point < chances[state + 1] ? own : other;
        taken[lane] = point < chances[state] ? 0 : later;
      });
    };
    vectorised(set, [&] { deal(labels, random, choose, [](const auto&, const auto&) {}); });
  }

 private:
  [[nodiscard]] std::size_t states(const Block& block) const {
    return std::size_t{1} * (block.sizes[first_.coordinate] + 1) *
           (block.sizes[second_.coordinate] + 1);
  }

  /// For each place and state, this writes the chance of the first group, and that of either. It
  /// returns the block's mean weight.
  double tabulate(const Block& block, double slope, std::vector<double>& chances) const {
    const std::vector<std::int64_t> scores = scores_of(block);
    const int columns = block.sizes[second_.coordinate] + 1;
    const auto count = static_cast<int>(states(block));
    chances.assign(2 * states(block) * scores.size(), 0);
    std::vector<double> means(count);
    means[0] = 1;
    for (int left = 1; left <= std::ssize(scores); ++left) {
      const std::size_t place = scores.size() - left;
      const double exponent = slope * static_cast<double>(scores[place]);
      const double first_weight = std::exp(exponent * first_.scale);
      const double second_weight = std::exp(exponent * second_.scale);
      for (int state = count - 1; state >= 0; --state) {
        const int a = state / columns;
        const int b = state % columns;
        if (a + b > left) continue;
        const double first = a == 0 ? 0 : a * first_weight * means[state - columns];
        const double either = first + (b == 0 ? 0 : b * second_weight * means[state - 1]);
        const double all = either + (left - a - b) * means[state];
        double* own = &chances[2 * (place * count + state)];
        own[0] = first / all;
        own[1] = either / all;
        means[state] = all / left;
      }
    }
    return means.back();
  }

  Leads::Lead first_;
  Leads::Lead second_;
  std::vector<std::vector<double>> chances_;  ///< There is a table for each kind of block.
};

}  // namespace

std::unique_ptr<TiltedLaw> tilted_contrast(const Places& places, Leads::Lead first,
                                           Leads::Lead second) {
  constexpr double most_table_operations = 2e6;
  auto law = std::make_unique<TiltedContrast>(places, first, second);
  if (law->table_operations > most_table_operations) return nullptr;
  return law;
}

}  // namespace exactrank::engine
