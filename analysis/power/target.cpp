// The smallest design whose power reaches a target. The normal deviate of the power grows about as
// the root of the size, but not steadily: the level that a discrete test attains goes up and down.
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "analysis/observed.hpp"
#include "analysis/power/planner.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

using engine::text;

/// Returns the normal deviate with this upper tail.
double deviate_of(double log_tail) {
  return laws::normal_law(0, 1, false)->critical(std::clamp(log_tail, -1e5, -1e-12));
}

/// Returns the root of the size that a power needs, up to a factor.
double distance_for(double power, const Rational& alpha) {
  return deviate_of(std::log(to_double(alpha) / 2)) + deviate_of(std::log1p(-power));
}

std::string sizes_phrase(const Design& design) {
  return design.as<Design::OneWay>() == nullptr ? text(design.blocks)
                                                : engine::joined(design.sizes(), ",");
}

void note_dips(Power& result) {
  const auto own = std::ranges::find(result.neighbours, result.design, &PowerPoint::design);
  for (auto before = own, next = own + 1; next != result.neighbours.end(); before = next++) {
    const bool fails = next->power < result.target;
    if (!fails && next->power + next->error + before->error >= before->power) continue;
    result.notes.push_back(
        text("The power dips at a larger size: with ", sizes_phrase(next->design), " it is ",
             std::floor(1000 * next->power) / 1000, fails ? ", below the target" : "",
             ". A test can attain only some levels, and those change with the size."));
    if (fails) break;
  }
  const auto is_doubtful = [&](const PowerPoint& point) {
    return std::abs(point.power - result.target.value_or(0)) < point.error;
  };
  if (std::ranges::any_of(result.neighbours, is_doubtful))
    result.notes.emplace_back(
        "A power is within its error of the target, so the smallest size may be a neighbour of "
        "this one.");
}

}  // namespace

// The large-sample test of one very large sample shows how fast the evidence grows, if it does.
int PowerPlanner::guess_size() const {
  constexpr int probe_factor = 10;
  constexpr int plain_guess = 10;
  const int largest = largest_size();
  const Experiment small = experiment_of(design_at(3));
  if (populations_->all_alike())
    throw InvalidInput(
        "no size can reach the target: there is no effect, so the power stays at alpha or below");
  // Each procedure without a statistic of its own has a rank test that sees what it does.
  if (definition_.kernel == nullptr && definition_.info.takes_blocks && populations_->discrete())
    return plain_guess;
  const kernels::Definition judge =
      definition_.kernel != nullptr
          ? definition_
          : kernels::definition_of(small.in_blocks()              ? Statistic::van_elteren
                                   : definition_.info.has_control ? Statistic::steel
                                                                  : Statistic::steel_dwass);
  if (judge.law == nullptr) return plain_guess;
  TestOptions options = small.test_options();
  if (definition_.kernel == nullptr && small.in_blocks())
    options.alternative = Alternative::two_sided;
  const Experiment probe = experiment_of(design_at(probe_factor * largest));
  engine::Random random(0);
  Sample sample = probe.draw(true, random);
  const Observed observed = observe_statistic(
      judge, sample, options.alternative.value_or(Alternative::two_sided), options);
  const Side& side = observed.sides.front();
  const double z =
      sample.all_tied()
          ? 0
          : deviate_of(
                judge.law(side.design)->log_tail(side.question.thresholds.front().to_double()));
  const double needed = distance_for(options_->target.value_or(0), options_->alpha);
  constexpr double doubt = 4;
  if (z < -doubt && options.alternative != Alternative::two_sided)
    throw InvalidInput(
        text("no size can reach the target: the effect is in the other direction from the "
             "alternative, which is that ",
             definition_.hypotheses.of(options.alternative.value_or(Alternative::two_sided),
                                       TwoSided::distance)));
  if (z + doubt < needed * std::sqrt(probe_factor)) {
    throw InvalidInput(text("no size up to ", sizes_phrase(design_at(largest)),
                            " can reach the target: ", definition_.info.name,
                            " sees too little of this effect, or none"));
  }
  return static_cast<int>(std::clamp(
      probe_factor * largest * std::pow(needed / std::max(z, 1.0), 2) + 2, 3.0, 1.0 * largest));
}

void PowerPlanner::find_target(Power& result) {
  const double target = options_->target.value_or(0);
  const int largest = largest_size();
  std::map<int, PowerPoint> known;
  const auto at = [&](int size) -> const PowerPoint& {
    if (!known.contains(size)) known[size] = power_at(size, precision_).value_or(PowerPoint());
    return known[size];
  };
  int size = guess_size();
  // A simulation cannot tell apart sizes that differ by a hundredth.
  const bool simulated = at(size).method == Method::monte_carlo;
  const int step = simulated ? 1 + size / 100 : 1;
  int failing = 0;
  int reaching = largest + 1;
  for (int tries = 0;; ++tries) {
    const double power = at(size).power;
    (power >= target ? reaching : failing) = size;
    if (failing == largest)
      throw InvalidInput(text("no size up to ", sizes_phrase(design_at(largest)),
                              " reaches the target; the power there is ", power));
    if (reaching - failing <= step && reaching <= largest) break;
    const double ratio =
        distance_for(target, options_->alpha) /
        std::max(distance_for(std::clamp(power, 1e-3, 0.9999), options_->alpha), 0.1);
    const double aim = tries < 4 || reaching > largest ? size * std::clamp(ratio * ratio, 0.3, 2.0)
                                                       : (failing + reaching) / 2.0;
    const int least =
        std::min(failing + (reaching > largest && tries >= 4 ? std::max(step, failing / 4) : step),
                 reaching - 1);
    size = std::clamp(static_cast<int>(std::lround(aim)), least, std::max(least, reaching - step));
  }

  // A smaller size may reach the target if its level is luckier. The power changes by at most a
  // quarter of the logarithm of the level, so the search ends where no level would do.
  const auto could_reach = [&](const PowerPoint& point) {
    double best = 0;
    for (const auto& [other, own] : known) best = std::max(best, own.size);
    return point.power + std::log(best / (point.size + point.size_error + 1e-300)) / 4 >= target;
  };
  // A simulated level is too rough to end it, so that search has a fixed length. Large sizes all
  // attain much the same level.
  const int patience = step > 1                                           ? 0
                       : at(reaching).size_error > at(reaching).size / 20 ? 4
                                                                          : largest;
  for (int smaller = reaching - step; smaller >= 1 && reaching - smaller <= patience * step;
       smaller -= step) {
    const PowerPoint& point = at(smaller);
    if (point.power >= target) reaching = smaller;
    if (!could_reach(point)) break;
  }
  const int around = step > 1 ? 1 : simulated ? 2 : 3;
  for (int own = reaching - around * step; own <= reaching + around * step; own += step) {
    if (own < 1) continue;
    const PowerPoint& point = at(own);
    if (point.design == Design()) continue;
    if (own < reaching && point.power >= target) reaching = own;
    result.neighbours.push_back(point);
  }
  static_cast<PowerPoint&>(result) = at(reaching);
  note_dips(result);
  result.normal_theory_design = normal_theory_design();
}

std::optional<Design> PowerPlanner::normal_theory_design() const {
  const auto reaches = [this](int size) {
    return normal_theory_power(experiment_of(design_at(size))) >= options_->target;
  };
  int failing = 1;
  int reaching = largest_size();
  if (!reaches(reaching)) return {};
  while (reaching - failing > 1) {
    const int middle = (failing + reaching) / 2;
    (reaches(middle) ? reaching : failing) = middle;
  }
  return design_at(reaching);
}

}  // namespace exactrank::analysis
