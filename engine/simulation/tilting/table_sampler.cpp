// Each cell in turn is drawn from its hypergeometric law raised to a power below 1, which spreads
// the table in every direction at once. A table that is no more likely than the observed one then
// has a nearly bounded weight. About one cell in each table is drawn uniformly instead, which finds
// the tails that a single rare cell makes. The flatter the law, the more a draw must favour cells
// that leave many ways to finish the table.
// Source: Chen, Diaconis, Holmes and Liu (2005), whose sampler is the flattest case.
#include "engine/simulation/tilting/table_sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <utility>

#include <vector>
#include "engine/arithmetic/log_count.hpp"

namespace exactrank::engine {
namespace {

/// The weights of the draws that reach the threshold, over e to `log_unit`.
struct TableWeights {
  void add(const TableWeights& more) {
    draws += more.draws;
    steps += more.steps;
    if (more.hits == 0) return;
    hits += more.hits;
    const double unit = std::max(log_unit, more.log_unit);
    const double own = std::exp(log_unit - unit);
    const double other = std::exp(more.log_unit - unit);
    sum = sum * own + more.sum * other;
    squares = squares * own * own + more.squares * other * other;
    log_unit = unit;
  }
  [[nodiscard]] double log_mean() const { return log_unit + std::log(sum / draws); }
  [[nodiscard]] double effective_hits() const { return hits == 0 ? 0 : sum * sum / squares; }
  /// Besides the normal interval, it allows for three more draws of the greatest weight.
  [[nodiscard]] double relative_error() const {
    return hits == 0 ? HUGE_VAL
                     : (2.6 * std::sqrt(std::max(0.0, squares - sum * sum / draws)) + 3) / sum;
  }

  double log_unit = -HUGE_VAL;  ///< This is the greatest weight's.
  double sum = 0;
  double squares = 0;
  double hits = 0;
  double draws = 0;
  double steps = 0;
};

class FlattenedTables {
 public:
  FlattenedTables(const Path& path, const std::vector<double>& log_factorials, double power)
      : path_(&path),
        logs_(&log_factorials),
        powers_(log_factorials.size()),
        foresight_(0.8 * (1 - power)),
        groups_(ascending_order(path.sizes())),
        runs_(ascending_order(path.lengths())),
        jump_(1 / static_cast<double>(4 + (groups_.size() - 1) * (runs_.size() - 1))) {
    for (std::size_t n = 1; n < powers_.size(); ++n)
      powers_[n] = std::pow(static_cast<double>(n), power);
  }

  [[nodiscard]] TableWeights draw(SignedWide threshold, int draws, Random random) const {
    TableWeights all;
    Window window;
    const std::size_t last_run = runs_.back();
    for (int i = 0; i < draws; ++i) {
      Counts left = path_->sizes();
      int all_left = static_cast<int>(logs_->size()) - 1;
      SignedWide needed = threshold;
      double log_weight = 0;
      for (std::size_t r = 0; r + 1 < runs_.size(); ++r) {
        const bool closes = r + 2 == runs_.size();
        int undealt = path_->lengths()[runs_[r]];
        int others = std::exchange(all_left, all_left - undealt);
        for (std::size_t g = 0; g + (closes ? 2 : 0) < groups_.size(); ++g) {
          const std::size_t j = groups_[g];
          others -= left[j];
          const Later later{static_cast<double>(runs_.size() - 1 - r),
                            static_cast<double>(groups_.size() - 1 - g)};
          const int dealt = draw_cell(left[j], others, undealt, later, window, random, log_weight);
          left[j] -= dealt;
          undealt -= dealt;
          needed -= path_->term(runs_[r], j, dealt, 0) +
                    (closes ? path_->term(last_run, j, left[j], 0) : 0);
          all.steps += cell_steps + static_cast<double>(window.size());
        }
        if (closes) log_weight += log_corner_tail(left, undealt, needed, all.steps);
      }
      all.add(std::isinf(log_weight) ? TableWeights{.draws = 1}
                                     : TableWeights{log_weight, 1, 1, 1, 1});
    }
    return all;
  }

 private:
  static constexpr double cell_steps = 10;
  /// So many runs and groups are still to come after a cell.
  struct Later {
    double runs;
    double groups;
  };
  using Window = std::vector<std::pair<int, double>>;

  [[nodiscard]] double log_choose(int n, int k) const {
    return (*logs_)[n] - (*logs_)[k] - (*logs_)[n - k];
  }

  /// The last four cells are not drawn. This returns ln of their chance of adding what is needed.
  double log_corner_tail(const Counts& left, int drawn, SignedWide needed, double& steps) const {
    const std::array<std::size_t, 2> runs{runs_.end()[-2], runs_.back()};
    const std::array<std::size_t, 2> groups{groups_.end()[-2], groups_.back()};
    const int own = left[groups[0]];
    const int others = left[groups[1]];
    LogCount ways;
    for (int x = std::max(0, drawn - others); x <= std::min(own, drawn); ++x, steps += 2) {
      if (path_->term(runs[0], groups[0], x, 0) + path_->term(runs[0], groups[1], drawn - x, 0) +
              path_->term(runs[1], groups[0], own - x, 0) +
              path_->term(runs[1], groups[1], others - drawn + x, 0) >=
          needed)
        ways += {log_choose(own, x) + log_choose(others, drawn - x)};
    }
    return ways.log - log_choose(own + others, drawn);
  }

  int draw_cell(int own, int others, int drawn, Later later, Window& window, Random& random,
                double& log_weight) const {
    constexpr double negligible = 1e-7;
    const int least = std::max(0, drawn - others);
    const int most = std::min(own, drawn);
    window.clear();
    if (least == most) return least;
    // A total of n can be spread over d more cells in about C(n + d, d) ways.
    const double along = foresight_ * (later.runs - 1);
    const double across = foresight_ * (later.groups - 1);
    const double beyond = along * later.groups;
    const auto rise_to = [&](int x) {
      const int in_row = own - x + 1;
      const int in_run = drawn - x + 1;
      const int in_rest = others - drawn + x;
      return powers_[in_row] * powers_[in_run] * in_row * in_run * (in_rest + beyond) /
             (powers_[x] * powers_[in_rest] * (in_row + along) * (in_run + across) * in_rest);
    };
    const int mode =
        std::clamp(static_cast<int>((own + 1.0) * (drawn + 1) / (own + others + 2)), least, most);
    double all = window.emplace_back(mode, 1).second;
    double height = 1;
    for (int x = mode + 1; x <= most && height > negligible; ++x)
      all += window.emplace_back(x, height *= rise_to(x)).second;
    height = 1;
    for (int x = mode; x > least && height > negligible; --x)
      all += window.emplace_back(x - 1, height *= 1 / rise_to(x)).second;

    auto chosen = window.begin();
    int x = 0;
    if (random.unit() < jump_) {
      x = least + static_cast<int>(uniform_below(random, most - least + 1));
      chosen = std::ranges::find(window, x, &Window::value_type::first);
    } else {
      for (double rest = all * random.unit();
           chosen + 1 < window.end() && (rest -= chosen->second) > 0;)
        ++chosen;
      x = chosen->first;
    }
    const double chance = jump_ / (most - least + 1) +
                          (chosen == window.end() ? 0 : (1 - jump_) * chosen->second / all);
    log_weight += log_choose(own, x) + log_choose(others, drawn - x) -
                  log_choose(own + others, drawn) - std::log(chance);
    return x;
  }

  const Path* path_;
  const std::vector<double>* logs_;
  std::vector<double> powers_;
  double foresight_;
  std::vector<std::size_t> groups_;
  std::vector<std::size_t> runs_;
  double jump_;
};

class TableSampler {
 public:
  TableSampler(const Path& path, std::uint64_t seed, const Context& context)
      : path_(&path),
        context_(&context),
        random_(seed),
        log_factorials_(log_factorials_to(std::reduce(path.sizes().begin(), path.sizes().end()))) {}

  WeightedTail tail_at(const Value& x, const Precision& precision, double most_operations) {
    constexpr double least_effective_hits = 100;
    const SignedWide threshold = path_->least_reaching(x);
    const FlattenedTables law(*path_, log_factorials_, best_power(x, threshold));
    TableWeights all;
    for (double more = pilot_draws; more >= 1;) {
      all.add(draw(law, threshold, more));
      const double wanted =
          std::min(0.2, precision.at(all.hits == 0 ? 0 : all.log_mean() / std::numbers::ln10));
      const double excess = all.relative_error() / wanted;
      more =
          excess <= 1 || (all.hits == 0 && all.draws > 100 * pilot_draws)
              ? 0
              : std::min(all.draws * std::min(3.0, 1.1 * excess * excess - 1),
                         (most_operations - operations) / step_operations * all.draws / all.steps);
    }
    if (all.hits == 0) return {std::log(0.01), 1, 0, static_cast<std::uint64_t>(all.draws)};
    return {std::min(0.0, all.log_mean()), all.relative_error(),
            static_cast<std::uint64_t>(all.hits), static_cast<std::uint64_t>(all.draws),
            all.effective_hits() >= least_effective_hits};
  }

  double operations = 0;

 private:
  static constexpr int task_draws = 64;
  static constexpr double pilot_draws = 4096;
  static constexpr double step_operations = 4;

  TableWeights draw(const FlattenedTables& law, SignedWide threshold, double draws) {
    std::vector<TableWeights> parts(static_cast<std::size_t>(std::ceil(draws / task_draws)));
    parallel_each(parts.size(), [&](std::size_t i) {
      context_->check();
      parts[i] = law.draw(threshold, task_draws, random_.stream(streams_ + i));
    });
    streams_ += parts.size();
    TableWeights all;
    for (const TableWeights& part : parts) all.add(part);
    operations += step_operations * all.steps;
    return all;
  }

  /// For a chi-square, the best power is its mean over the threshold. Pilots try others beside
  /// that. One that finds far less of the tail than another has missed a part of it.
  double best_power(const Value& x, SignedWide threshold) {
    const auto df =
        static_cast<double>((path_->sizes().size() - 1) * (path_->lengths().size() - 1));
    const double guess = std::min(0.5, df / std::max(1.0, x.to_double()));
    std::vector<std::pair<double, TableWeights>> pilots;
    double largest = -HUGE_VAL;
    for (const double exponent : {0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.6, 2.5}) {
      const double power = std::pow(guess, exponent);
      pilots.emplace_back(power,
                          draw({*path_, log_factorials_, power}, threshold, pilot_draws / 2));
      largest = std::max(largest, pilots.back().second.log_mean());
    }
    return std::ranges::max(pilots, {},
                            [largest](const auto& own) {
                              return std::pair(own.second.log_mean() > largest - 2
                                                   ? own.second.effective_hits()
                                                   : 0,
                                               -own.first);
                            })
        .first;
  }

  const Path* path_;
  const Context* context_;
  Random random_;
  std::vector<double> log_factorials_;
  std::uint64_t streams_ = 0;
};

}  // namespace

UnionAnswer sample_tables(const Path& path, const std::vector<Value>& thresholds,
                          const Precision& precision, std::uint64_t seed, const Context& context) {
  if (thresholds.empty()) return {};
  TableSampler sampler(path, seed, context);
  UnionAnswer answer;
  // Without a precision that was asked for, a table takes a few seconds at most.
  const double each = precision.most_operations / (precision.relative_error ? 1 : 3) /
                      static_cast<double>(thresholds.size());
  for (const Value& x : thresholds)
    answer.tails.insert_or_assign(x, sampler.tail_at(x, precision, sampler.operations + each));
  answer.operations = sampler.operations;
  return answer;
}

}  // namespace exactrank::engine
