// Tails of two samples on a short scale, such as ratings from 1 to 5. A sample that takes x_r of
// the t_r values of each run can be chosen in Π C(t_r, x_r) ways. Once the other runs' counts are
// fixed, the two longest have one free count, and a table of running sums gives their part at once.
// A search's probes lie close together, so each adds only what lies between it and the nearest one.
// Cost: Π (t_r + 1) over all runs but two, in memory for that table alone.
// Source: for two runs this is the hypergeometric law; we know of none for the rest.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/excess_search.hpp"
#include "engine/runtime/checkpoint.hpp"

namespace exactrank::engine {
namespace {

/// It is built for work of about a second. Beyond that the numerical method serves `auto` better,
/// and the sweeps soon overtake it.
constexpr double most_run_operations = 2e9;

// These prices are from a profile of five-point scales of 200 to 900 values.
constexpr Price multiplying{25, 0.12};  // It grows with the square of the total's words.
constexpr double looking = 4;

/// The runs from the shortest, but that the last has a higher score than the one before it.
ScoreRuns runs_by_length(const TwoSamples& samples) {
  ScoreRuns runs;
  for (int place = 0; const int length : samples.runs()) {
    runs.push_back({samples.score(place), length});
    place += length;
  }
  std::ranges::stable_sort(runs, {}, &ScoreRun::count);
  std::ranges::sort(std::span(runs).last(2));
  return runs;
}

class RunSums {
 public:
  RunSums(const TwoSamples& samples, const Context& context)
      : runs_(runs_by_length(samples)),
        chosen_(samples.chosen()),
        least_(samples.sum(0, chosen_)),
        context_(&context) {
    for (const ScoreRun& run : runs_) {
      std::vector<BigInt>& own = ways_.emplace_back(1, 1);
      for (int count = 1; count <= std::min(run.count, chosen_); ++count)
        own.push_back(own.back() * (run.count - count + 1) / count);
    }
    const std::span lower(ways_.rbegin()[1]);
    const std::span higher(ways_.back());
    pairs_.resize(lower.size() + higher.size() - 1);
    for (std::size_t both = 0; both < pairs_.size(); ++both) {
      context.check();
      context.spend(4 * multiplying.fixed * static_cast<double>(std::min(both + 1, higher.size())));
      std::vector<BigInt>& sums = pairs_[both] = {0};
      for (std::size_t count = 0; count < higher.size() && count <= both; ++count)
        sums.push_back(both - count < lower.size()
                           ? sums.back() + higher[count] * lower[both - count]
                           : sums.back());
    }
    known_[-1] = 0;
    if (context.checkpoint == nullptr) return;
    for (const auto& [excess, count] : context.checkpoint->recall_all(context.name + label))
      known_[std::stoll(excess)] = BigInt(count);
  }

  BigInt at_most(std::int64_t excess) {
    auto nearest = std::prev(known_.upper_bound(excess));
    if (const auto next = std::next(nearest);
        next != known_.end() && next->first - excess < excess - nearest->first)
      nearest = next;
    if (nearest->first == excess) return nearest->second;
    const auto [low, high] = std::minmax(nearest->first, excess);
    const BigInt gap = between(least_ + low, least_ + high);
    const BigInt& count = known_[excess] = nearest->second + (excess == high ? gap : -gap);
    if (context_->checkpoint != nullptr)
      context_->checkpoint->remember(context_->name + label + std::to_string(excess), count.str());
    context_->advance(share_left_ /= 2);
    return count;
  }

 private:
  static constexpr const char* label = " excess ";

  /// Counts the samples whose sum is above `low` and at most `high`.
  [[nodiscard]] BigInt between(std::int64_t low, std::int64_t high) const {
    if (runs_.size() <= 3) return from_run(0, chosen_, low, high);
    std::vector<BigInt> parts(ways_.front().size());
    parallel_each(parts.size(), [&](std::size_t count) {
      const std::int64_t sum = static_cast<std::int64_t>(count) * runs_.front().score;
      parts[count] = ways_.front()[count] *
                     from_run(1, chosen_ - static_cast<int>(count), low - sum, high - sum);
    });
    return std::reduce(parts.begin(), parts.end());
  }

  /// The same for the runs from r on, which give so many values.
  [[nodiscard]] BigInt from_run(std::size_t r, int values, std::int64_t low,
                                std::int64_t high) const {
    BigInt sum;
    if (r + 2 == runs_.size()) {
      from_pair(values, low, high, sum);
      return sum;
    }
    const bool innermost = r + 3 == runs_.size();
    if (!innermost) context_->check();
    if (r + 4 == runs_.size())
      context_->spend(looking * static_cast<double>(ways_[r].size() * ways_[r + 1].size()));
    BigInt rest;
    BigInt term;
    for (int count = 0; count <= std::min(values, runs_[r].count);
         ++count, low -= runs_[r].score, high -= runs_[r].score) {
      if (!innermost) rest = from_run(r + 1, values - count, low, high);
      if (innermost && !from_pair(values - count, low, high, rest)) continue;
      sum += multiply(term, ways_[r][count], rest);
    }
    return sum;
  }

  /// Returns false, and leaves the `count`, if it is sure to be 0.
  bool from_pair(int values, std::int64_t low, std::int64_t high, BigInt& count) const {
    if (values >= std::ssize(pairs_)) return false;
    const std::vector<BigInt>& sums = pairs_[values];
    const std::int64_t lower = runs_.rbegin()[1].score;
    const std::int64_t gap = runs_.back().score - lower;
    const auto place = [&](std::int64_t sum) {
      const std::int64_t room = sum - values * lower;
      return room < 0 ? 0 : std::min<std::int64_t>(room / gap + 1, std::ssize(sums) - 1);
    };
    const std::int64_t first = place(low);
    const std::int64_t last = place(high);
    if (first != last) subtract(count, sums[last], sums[first]);
    return first != last;
  }

  ScoreRuns runs_;
  int chosen_;
  std::int64_t least_;
  const Context* context_;
  std::vector<std::vector<BigInt>> ways_;
  /// For each count of the two longest runs, the ways in which the higher gives less than so many.
  std::vector<std::vector<BigInt>> pairs_;
  std::map<std::int64_t, BigInt> known_;
  double share_left_ = 1;
};

}  // namespace

std::optional<Cost> run_sums_cost(Jobs jobs) {
  constexpr double looks_per_search = 6;
  constexpr std::size_t most_runs = 12;
  const auto& [kernel, question] = jobs.front();
  const Block& block = kernel->layout().blocks.front();
  if (jobs.size() > 1 || question.whole || block.run_count() < 2 || block.run_count() > most_runs ||
      block.size() > 100'000)
    return {};
  const std::optional<TwoSampleForm> form = two_sample_form(*kernel);
  if (!form) return {};
  const ScoreRuns runs = runs_by_length(form->samples);
  const auto counts = [&form](const ScoreRun& run) {
    return std::min(run.count, form->samples.chosen()) + 1.0;
  };
  double leaves = 1;
  for (const ScoreRun& run : std::span(runs).first(runs.size() - 2)) leaves *= counts(run);
  const double words = 1 + kernel->layout().log_total() / std::log(0x1p64);
  const double pairs = counts(runs.back()) * (counts(runs.back()) + counts(runs.rbegin()[1]));
  const auto searches = static_cast<double>(FormOrder(*kernel).signs().size() *
                                            (question.alphas.size() + question.thresholds.size()));
  const Cost cost{
      .parallel = searches * leaves * (multiplying(words * words) + looks_per_search * looking),
      .serial = 1e5 + 4 * pairs * multiplying(words * words),
      .bytes = pairs * (50 + 8 * words)};
  return cost.operations() <= most_run_operations ? std::optional(cost) : std::nullopt;
}

void sum_over_runs(Jobs jobs, const Context& context, const Deliver& deliver) {
  const TwoSampleForm form = two_sample_form(*jobs.front().kernel).value();
  RunSums sums(form.samples, context);
  deliver(0, search_excesses(jobs.front(), form,
                             [&sums](std::int64_t excess) { return sums.at_most(excess); }));
}

}  // namespace exactrank::engine
