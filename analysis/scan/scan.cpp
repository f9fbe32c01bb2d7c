// A scan, a chunk of outcomes at a time.
#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "analysis/scan/chunk.hpp"
#include "analysis/scan/each_group.hpp"
#include "analysis/scan/rows.hpp"
#include "analysis/subjects/subjects.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/cache.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"

namespace exactrank {
namespace analysis {
namespace {

/// A chunk's observed statistics are held all at once, and each chunk finds its null distributions
/// again. At this size, neither costs much beside the data.
constexpr std::size_t chunk_outcomes = 1 << 15;
constexpr std::size_t planned_outcomes = 48;

class Scanner {
 public:
  Scanner(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options)
      : cohort_(statistic, outcomes, options),
        count_(outcomes.count),
        resources_(options),
        inner_(cohort_.options()),
        setting_{cohort_.definition(), inner_, inference::method_asked(options, Method::automatic),
                 cohort_.samples()} {
    if (inner_.cache == nullptr) inner_.cache = &cache_;
    inner_.threads = resources_.threads();
    inner_.memory = resources_.memory().limit();
    if (std::optional<inference::Query> query = cohort_.half_tied()) {
      query->question = {.alphas = {Rational(1, 20)}};
      setting_.counts_need_ties =
          !inference::Calculation(
               {cohort_.definition(), {*query}, std::make_shared<engine::Resources>(inner_)},
               Method::automatic, {2 * inference::budgets::scan_common.count})
               .found();
    }
  }

  Plan plan() {
    std::vector<std::size_t> chosen(std::min(count_, planned_outcomes));
    for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = i * count_ / chosen.size();
    Plan plan;
    resources_.execute([&] {
      const Chunk chunk(cohort_, std::move(chosen), nullptr, engine::Context{&resources_}.part(0));
      plan = chunk.outline(setting_, count_, count_ / chunk_outcomes + 1);
    });
    // To read, rank and report each outcome.
    const auto outcomes = static_cast<double>(count_);
    plan.operations += outcomes * (2e4 + 200 * static_cast<double>(cohort_.samples()));
    const engine::Cost cost{.parallel = plan.operations, .bytes = plan.bytes + 200 * outcomes};
    if (const std::string obstacle = engine::obstacle_to(cost, resources_); !obstacle.empty()) {
      throw LimitExceeded(
          engine::text("scanning ", count_, " outcomes ", obstacle,
                       "; use the method auto, fewer outcomes, or more memory or threads"));
    }
    plan.seconds = engine::seconds_for(cost, resources_);
    plan.bytes = cost.bytes + engine::base_bytes;
    return plan;
  }

  Scan run() {
    plan();
    Scan scan = cohort_.heading();
    make_rows(scan, count_);
    std::size_t with_lost_blocks = 0;
    resources_.execute([&] {
      for (std::size_t first = 0; first < count_; first += chunk_outcomes) {
        std::vector<std::size_t> chosen(std::min(chunk_outcomes, count_ - first));
        std::iota(chosen.begin(), chosen.end(), first);
        const engine::Context context = engine::Context{&resources_}.part(
            static_cast<double>(chosen.size()) / static_cast<double>(count_));
        Chunk chunk(cohort_, std::move(chosen), &scan, context.part(0.1));
        chunk.find_tails(setting_, context.part(0.9));
        with_lost_blocks += chunk.with_lost_blocks();
      }
    });
    if (with_lost_blocks > 0) {
      scan.notes.push_back(engine::text(with_lost_blocks,
                                        " outcome(s) were tested without the blocks in which they "
                                        "have a missing value; skillings-mack would keep those."));
    }
    if (const auto unreached =
            std::ranges::count_if(scan.relative_error, [](double error) { return error >= 1; });
        unreached > 0) {
      scan.notes.push_back(engine::text(
          "For ", unreached,
          " outcome(s) the simulation ran out of work with a relative error of 1 or more, so "
          "the true p may be far smaller; a test of one outcome gets more work."));
    }
    return scan;
  }

 private:
  Cohort cohort_;
  std::size_t count_;
  engine::Resources resources_;
  Cache cache_;
  Options inner_;
  ScanSetting setting_;
};

}  // namespace
}  // namespace analysis

Scan scan(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options) {
  if (options.each_against_rest || options.each_against_control)
    return analysis::EachGroup(statistic, outcomes, options).scan();
  if (outcomes.samples.has(Role::cluster)) {
    const analysis::SubjectScan own(statistic, outcomes, options);
    return scan(own.statistic, own.outcomes, own.options);
  }
  Scan result = analysis::Scanner(statistic, outcomes, options).run();
  analysis::adjust_outcomes(result, options.adjust);
  return result;
}

Plan plan_scan(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options) {
  if (options.each_against_rest || options.each_against_control)
    return analysis::EachGroup(statistic, outcomes, options).plan();
  if (outcomes.samples.has(Role::cluster)) {
    const analysis::SubjectScan own(statistic, outcomes, options);
    return plan_scan(own.statistic, own.outcomes, own.options);
  }
  return analysis::Scanner(statistic, outcomes, options).plan();
}

}  // namespace exactrank
