#include "engine/exact/paths/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "engine/arithmetic/log_count.hpp"

namespace exactrank::engine::paths {
namespace {

/// Numbers the distinct vectors of counts, which all have one total.
class Numbering {
 public:
  explicit Numbering(const Counts& limits) : limits_(&limits) {}

  std::uint32_t operator()(const Counts& counts) {
    std::uint64_t code = 0;
    for (std::size_t j = 0; j + 1 < counts.size(); ++j)
      code = code * ((*limits_)[j] + 1) + counts[j];
    const auto [found, fresh] = numbers_.try_emplace(code, all.size());
    if (fresh) all.push_back(counts);
    return found->second;
  }

  std::vector<Counts> all;

 private:
  const Counts* limits_;
  std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
};

void widen(Span& span, const Span& neighbour, SignedWide term) {
  if (neighbour.empty()) return;
  span = {std::min(span.least, neighbour.least + term),
          std::max(span.greatest, neighbour.greatest + term)};
}

/// Lists the edges of one step.
class Stepper {
 public:
  Stepper(const Course& course, const LeastCompletions& completions, std::size_t step,
          const std::vector<double>& log_factorials)
      : nodes(course.sizes),
        splits(course.sizes),
        course_(&course),
        completions_(&completions),
        step_(step),
        logs_(&log_factorials),
        dealt_(course.sizes.size()) {}

  /// Takes the splits that raise the bound by less than `slack`, and returns the completions that
  /// begin with any other.
  LogCount leave(std::uint32_t node, const Counts& left, double slack) {
    node_ = node;
    left_ = &left;
    leaving_ = {};
    const int all = std::reduce(left.begin(), left.end());
    deal(0, course_->lengths[step_], all, slack, 0);
    if (logs_->empty()) return {};
    return leaving_ * LogCount{log_multinomial(left) - log_choose(all, course_->lengths[step_])};
  }

  Numbering nodes;
  Numbering splits;
  std::vector<Edge> edges;
  double trials = 0;

 private:
  [[nodiscard]] double log_choose(int n, int k) const {
    return logs_->empty() ? 0 : (*logs_)[n] - (*logs_)[k] - (*logs_)[n - k];
  }

  // NOLINTNEXTLINE(misc-no-recursion): it goes as deep as there are groups.
  void deal(std::size_t j, int undealt, int room, double slack, double log_ways) {
    if (j == dealt_.size()) return add_edge();
    const int own = (*left_)[j];
    for (int x = std::max(0, undealt - (room - own)); x <= std::min(own, undealt); ++x, ++trials) {
      dealt_[j] = x;
      const double rest = slack - completions_->regret(step_, j, x, own);
      const double log_own = log_ways + log_choose(own, x);
      if (rest >= 0) {
        deal(j + 1, undealt - x, room - own, rest, log_own);
      } else if (!logs_->empty()) {
        leaving_ += LogCount{log_own + log_choose(room - own, undealt - x)};
      }
    }
  }

  void add_edge() {
    SignedWide term = 0;
    after_ = *left_;
    for (std::size_t j = 0; j < after_.size(); ++j) {
      term += course_->term(step_, j, dealt_[j], after_[j]);
      after_[j] -= dealt_[j];
      for (std::size_t i = j; course_->is_like_previous(i) && after_[i] < after_[i - 1]; --i)
        std::swap(after_[i], after_[i - 1]);
    }
    edges.push_back({term, {node_, nodes(after_)}, splits(dealt_)});
  }

  const Course* course_;
  const LeastCompletions* completions_;
  std::size_t step_;
  const std::vector<double>* logs_;
  std::uint32_t node_ = 0;
  const Counts* left_ = nullptr;
  Counts dealt_;
  Counts after_;
  LogCount leaving_;
};

}  // namespace

// The bound is in floating point, so it is given a margin far wider than its rounding. It only
// spares the steps that are sure to reach the threshold.
Lattice::Lattice(const Course& course, SignedWide least_reaching,
                 const std::vector<double>& log_factorials, const Context& context)
    : threshold(least_reaching),
      doubt(course.path().doubt(least_reaching)),
      levels(course.lengths.size() + 1),
      memory(context.memory()) {
  constexpr double trial_operations = 4;
  constexpr double node_bytes = 250;
  const LeastCompletions completions(course);
  const double ceiling = to_near(threshold + doubt) * (1 + 1e-10) + 1e-10 * completions.magnitude();
  std::vector<Counts> nodes{course.sizes};
  levels.front().spans[from_start] = {{0, 0}};
  for (std::size_t step = 0; step < course.lengths.size(); ++step) {
    Level& level = levels[step];
    Stepper stepper(course, completions, step, log_factorials);
    const auto held = static_cast<double>(memory.bytes());
    for (std::uint32_t node = 0; node < nodes.size(); ++node) {
      const std::size_t before = stepper.edges.size();
      const double slack = ceiling - to_near(level.spans[from_start][node].least) -
                           completions.bound(step, nodes[node]);
      level.log_leaving.push_back(stepper.leave(node, nodes[node], slack).log);
      context.spend(edge_operations * static_cast<double>(stepper.edges.size() - before) +
                    trial_operations * std::exchange(stepper.trials, 0));
      if (node % 64 == 0) context.check();
      memory.resize(static_cast<std::uint64_t>(
          held + edge_bytes * static_cast<double>(stepper.edges.size()) +
          node_bytes * static_cast<double>(stepper.nodes.all.size() + stepper.splits.all.size())));
    }
    level.edges = std::move(stepper.edges);
    level.splits = std::move(stepper.splits.all);
    nodes = std::move(stepper.nodes.all);
    std::vector<Span>& next = levels[step + 1].spans[from_start];
    next.resize(nodes.size());
    for (const Edge& edge : level.edges)
      widen(next[edge.nodes[1]], level.spans[from_start][edge.nodes[0]], edge.term);
  }
  levels.back().spans[from_end].assign(nodes.size(), {0, 0});
  for (std::size_t step = course.lengths.size(); step-- > 0;) {
    std::vector<Span>& own = levels[step].spans[from_end];
    own.resize(levels[step].spans[from_start].size());
    for (const Edge& edge : levels[step].edges)
      widen(own[edge.nodes[0]], levels[step + 1].spans[from_end][edge.nodes[1]], edge.term);
  }
}

}  // namespace exactrank::engine::paths
