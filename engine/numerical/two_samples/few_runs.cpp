// Lower tails of a two-sample rank sum whose values lie in a few long runs, as sparse counts and
// ratings do. There the generating function has thousands of side peaks, but the runs' counts can
// be summed over directly. Under the tilt of `Inclusions` they are independent binomials, each
// within a few deviations of its mean. The runs play three parts:
//   the table   short runs at one end, whose scores are close. They are convolved beforehand, into
//   a
//               row of running sums for each count that they can hold;
//   the pair    the two longest runs. Given the rest they have one free count, whose running sums
//               are held too;
//   the middle  up to four others, whose counts are tried in turn.
// Every term is positive, and the chance of all that is skipped is summed, so the error is a bound.
// Cost: the product of the table's and the middle's windows, each of about 15 deviations.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine {
namespace {

/// Terms of less chance are skipped. They come to about 1e-9 of a tail.
constexpr double least_run_chance = 2e-15;
constexpr std::size_t most_few_runs = 100;
constexpr std::size_t most_middle_runs = 4;

/// The chances of consecutive counts or sums.
struct Stretch {
  std::int64_t first = 0;
  std::vector<double> chances{};
  double mass = 0;

  [[nodiscard]] std::int64_t last() const { return first + std::ssize(chances) - 1; }

  /// Drops the ends that hold less than the least chance each, and returns what they held.
  double trim() {
    double low = 0;
    double high = 0;
    auto begin = chances.begin();
    while (begin != chances.end() && low + *begin < least_run_chance) low += *begin++;
    first += begin - chances.begin();
    chances.erase(chances.begin(), begin);
    for (; !chances.empty() && high + chances.back() < least_run_chance; chances.pop_back())
      high += chances.back();
    return low + high;
  }

  /// Replaces each chance by the sum of those up to it, each times `decay` for every step back.
  void accumulate(double decay) {
    for (double sum = 0; double& chance : chances) chance = sum = sum * decay + chance;
  }
};

/// The runs in the order table, middle, pair, with the work that this takes.
struct RunParts {
  std::vector<Inclusions::Run> runs;
  std::size_t tabled;
  Cost cost{};
};

// Prices are from a profile of geometric counts on 10,000 samples.
Cost cost_of(const RunParts& parts) {
  constexpr double shifting_a_cell = 0.15;
  constexpr double finishing_a_cell = 2.5;
  constexpr Price leaf{18, 3};  // It grows with the pair's counts that meet a row.
  const auto width = [](double variance, double most) {
    return std::min(most, 15 * std::sqrt(variance) + 5) + 1;
  };
  double rows = 1;
  double length = 1;
  double operations = 0;
  double values = 0;
  std::array<double, 3> moments{};
  for (const Inclusions::Run& run : std::span(parts.runs).first(parts.tabled)) {
    const auto score = static_cast<double>(std::abs(run.score - parts.runs.front().score));
    operations += rows * width(run.variance, run.length) * (20 + shifting_a_cell * length);
    for (std::size_t power = 0; power < 3; ++power)
      moments[power] += run.variance * std::pow(score, power);
    rows = width(moments[0], values += run.length);
    length =
        1 + score +
        13 * std::sqrt(std::max(0.0, moments[2] - moments[1] * moments[1] / (moments[0] + 1e-300)));
    operations += finishing_a_cell * rows * length;
  }
  const auto pair = std::span(parts.runs).last(2);
  double leaves = rows;
  for (const Inclusions::Run& run : std::span(parts.runs.data() + parts.tabled, pair.data()))
    leaves *= 0.7 * width(run.variance, run.length);
  const double pairs =
      width(pair[0].variance, pair[0].length) * width(pair[1].variance, pair[1].length);
  return {.serial = operations + finishing_a_cell * pairs +
                    leaves * leaf(length / static_cast<double>(pair[1].score - pair[0].score)),
          .bytes = 16 * (rows * length + pairs)};
}

std::optional<RunParts> cheapest_parts(const Inclusions& inclusions) {
  const std::size_t count = inclusions.runs.size();
  std::optional<RunParts> best;
  for (std::size_t rest = 2; rest <= std::min(count, most_middle_runs + 2); ++rest) {
    for (const bool from_top : {false, true}) {
      RunParts parts{inclusions.runs, count - rest};
      if (from_top) std::ranges::reverse(parts.runs);
      std::ranges::stable_sort(std::span(parts.runs).last(rest), {}, &Inclusions::Run::variance);
      std::ranges::sort(std::span(parts.runs).last(2), {}, &Inclusions::Run::score);
      parts.cost = cost_of(parts);
      if (!best || parts.cost.operations() < best->cost.operations()) best = std::move(parts);
    }
  }
  return best;
}

class FewRuns final : public LocalTails {
 public:
  FewRuns(const TwoSamples& samples, double tilt, const Context& context)
      : inclusions_(inclusions_of(samples, tilt)),
        parts_(cheapest_parts(inclusions_).value()),
        context_(&context),
        bytes_(context.memory()) {
    bytes_.resize(static_cast<std::uint64_t>(parts_.cost.bytes));
    for (const Inclusions::Run& run : parts_.runs) {
      counts_.push_back(binomial_of(run));
      lowest_sum_ += run.lowest * run.score;
      roundings_ += 4 * static_cast<double>(counts_.back().chances.size());
    }
    for (std::size_t r = 0; r < parts_.tabled; ++r) add_to_table(counts_[r], parts_.runs[r].score);
    double longest = 0;
    for (Stretch& row : table_) {
      row.accumulate(std::exp(-tilt));
      longest = std::max(longest, static_cast<double>(row.chances.size()));
    }
    roundings_ += 4 * longest;
    make_pair();
  }

  [[nodiscard]] BoundedTail at_most(std::int64_t x) const override {
    context_->spend(parts_.cost.operations());
    Sum sum{0, lost_};
    for (std::size_t row = 0; row < table_.size(); ++row) {
      context_->check();
      if (table_[row].chances.empty()) continue;
      const Sum own =
          over_middle(parts_.tabled, table_[row],
                      inclusions_.chosen - first_count_ - static_cast<std::int64_t>(row),
                      x + lowest_sum_, table_[row].mass);
      sum = {sum.chance + own.chance, sum.lost + own.lost};
    }
    if (sum.chance == 0) return {0, HUGE_VAL};
    const Real log_weight = Real{inclusions_.tilt} * static_cast<Real>(x);
    return {inclusions_.log_scale<Real>() + log_weight + std::log(Real{sum.chance}),
            1.01 * sum.lost * likeliest_ / sum.chance + 0x1p-53 * roundings_ +
                2 * inclusions_.log_scale_error() +
                4 * real_epsilon * static_cast<double>(log_weight)};
  }

 private:
  struct Sum {
    double chance;  ///< Each outcome is weighted by e^(−θ) for each unit that it lies below x.
    double lost;
  };

  // Beyond the last count kept, the chances fall at least as fast as they did there.
  Stretch binomial_of(const Inclusions::Run& run) {
    const Real log_odds = inclusions_.log_odds(run);
    const int mode = std::min(run.length, static_cast<int>((run.length + 1) * run.chance));
    Stretch counts{mode, {static_cast<double>(binomial_chance(run.length, mode, log_odds))}};
    for (const int step : {-1, 1}) {
      const Real odds = std::exp(step * log_odds);
      Real chance = counts.chances.back();
      for (int count = mode; count + step >= 0 && count + step <= run.length; count += step) {
        const Real ratio = step > 0 ? odds * (run.length - count) / (count + 1)
                                    : odds * count / (run.length - count + 1);
        chance *= ratio;
        if (chance < least_run_chance / 100) {
          lost_ += static_cast<double>(chance / (1 - ratio));
          break;
        }
        counts.chances.push_back(static_cast<double>(chance));
        counts.first -= step < 0 ? 1 : 0;
      }
      if (step < 0) std::ranges::reverse(counts.chances);
    }
    return counts;
  }

  void add_to_table(const Stretch& counts, std::int64_t score) {
    std::vector<Stretch> next(table_.size() + counts.chances.size() - 1);
    for (std::size_t row = 0; row < next.size(); ++row) {
      context_->check();
      const auto for_each_source = [&](const auto& visit) {
        for (std::size_t i = row < table_.size() ? 0 : row + 1 - table_.size();
             i <= std::min(row, counts.chances.size() - 1); ++i)
          visit(table_[row - i], counts.chances[i],
                (counts.first + static_cast<std::int64_t>(i)) * score);
      };
      Stretch& own = next[row];
      own.first = INT64_MAX;
      std::int64_t last = INT64_MIN;
      for_each_source([&](const Stretch& source, double chance, std::int64_t shift) {
        const bool kept = chance * source.mass >= least_run_chance;
        (kept ? own.mass : lost_) += chance * source.mass;
        own.first = kept ? std::min(own.first, source.first + shift) : own.first;
        last = kept ? std::max(last, source.last() + shift) : last;
      });
      own.chances.resize(own.mass == 0 ? 0 : last - own.first + 1);
      for_each_source([&](const Stretch& source, double chance, std::int64_t shift) {
        if (chance * source.mass < least_run_chance) return;
        double* target = own.chances.data() + (source.first + shift - own.first);
        const std::span from(source.chances);
        vectorised(context_->resources->instruction_set, [=] {
#pragma omp simd
          for (std::size_t i = 0; i < from.size(); ++i) target[i] += chance * from[i];
        });
      });
      lost_ += own.trim();
      if (own.chances.empty()) own.mass = 0;
    }
    table_ = std::move(next);
    first_count_ += counts.first;
  }

  /// For each count that the two share, the running sums over the higher run's part of it.
  void make_pair() {
    const Stretch& lower = counts_[counts_.size() - 2];
    const Stretch& higher = counts_.back();
    gap_ = parts_.runs.back().score - parts_.runs[counts_.size() - 2].score;
    for (std::int64_t both = lower.first + higher.first; both <= lower.last() + higher.last();
         ++both) {
      Stretch& own = pair_.emplace_back(Stretch{std::max(higher.first, both - lower.last())});
      own.chances.resize(std::min(higher.last(), both - lower.first) - own.first + 1);
      for (std::int64_t count = own.first; count <= own.last(); ++count)
        own.chances[count - own.first] =
            higher.chances[count - higher.first] * lower.chances[both - count - lower.first];
      own.accumulate(std::exp(-inclusions_.tilt * static_cast<double>(gap_)));
    }
    // Whatever the other runs hold, the last must make up the count. Its own ends are in `lost_`
    // too.
    likeliest_ = std::max(std::ranges::max(higher.chances), std::ranges::max(lower.chances));
  }

  /// Sums over the runs from r on, which hold `count` values with a sum of at most `room` less the
  /// row's. What is settled so far has the chance `before`.
  [[nodiscard]] Sum over_middle(std::size_t r, const Stretch& row, std::int64_t count,
                                std::int64_t room, double before) const {
    if (r + 2 == counts_.size()) return {over_pair(row, count, room), 0};
    const Stretch& counts = counts_[r];
    Sum sum{0, 0};
    for (std::int64_t own = counts.first; const double chance : counts.chances) {
      const Sum rest = before * chance < least_run_chance
                           ? Sum{0, before * chance}
                           : over_middle(r + 1, row, count - own, room - own * parts_.runs[r].score,
                                         before * chance);
      sum = {sum.chance + chance * rest.chance, sum.lost + rest.lost};
      ++own;
    }
    return sum;
  }

  [[nodiscard]] double over_pair(const Stretch& row, std::int64_t both, std::int64_t room) const {
    const Stretch& lower = counts_[counts_.size() - 2];
    const Stretch& higher = counts_.back();
    const std::int64_t place = both - lower.first - higher.first;
    if (place < 0 || place >= std::ssize(pair_)) return 0;
    const Stretch& pair = pair_[place];
    room -= both * (parts_.runs.back().score - gap_);
    // Up to this count of the higher run, there is room for the whole row.
    const std::int64_t whole = std::min(pair.last(), floor_divide(room - row.last(), gap_));
    double sum = whole < pair.first
                     ? 0
                     : pair.chances[whole - pair.first] * row.chances.back() *
                           std::exp(-inclusions_.tilt *
                                    static_cast<double>(room - row.last() - whole * gap_));
    for (std::int64_t count = std::max(whole + 1, pair.first);
         count <= pair.last() && room - count * gap_ >= row.first; ++count)
      sum += higher.chances[count - higher.first] * lower.chances[both - count - lower.first] *
             row.chances[room - count * gap_ - row.first];
    return sum;
  }

  Inclusions inclusions_;
  RunParts parts_;
  const Context* context_;
  Reservation bytes_;
  std::vector<Stretch> counts_;
  std::vector<Stretch> table_{{0, {1}, 1}};  ///< Its rows go by count, from `first_count_`.
  std::int64_t first_count_ = 0;
  std::vector<Stretch> pair_;
  std::int64_t gap_ = 1;
  std::int64_t lowest_sum_ = 0;
  double lost_ = 0;
  double likeliest_ = 1;
  double roundings_ = 2000;  ///< The exponentials' arguments take up this start.
};

}  // namespace

Cost few_runs_cost(const TwoSamples& samples, double tilt) {
  const std::size_t runs = samples.runs().size();
  if (runs < 2 || runs > most_few_runs) return {.serial = capped_exp(HUGE_VAL), .bytes = HUGE_VAL};
  return cheapest_parts(inclusions_of(samples, tilt)).value().cost;
}

std::unique_ptr<LocalTails> few_runs(const TwoSamples& samples, double tilt,
                                     const Context& context) {
  return std::make_unique<FewRuns>(samples, tilt, context);
}

}  // namespace exactrank::engine
