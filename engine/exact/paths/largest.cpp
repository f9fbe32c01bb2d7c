// For two groups, the paths whose terms all fall short of a threshold stay in a band. They are
// counted by Pascal's rule, and the band is tested only where a run ends (Hodges, 1958; Schröer and
// Trenkler, 1995).
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>
#include <vector>

#include "engine/exact/paths/paths.hpp"
#include "engine/tally/step_search.hpp"

namespace exactrank::engine::paths {
namespace {

BigInt count_in_band(const Path& path, std::int64_t threshold, const Context& context) {
  const int first_size = path.sizes()[0];
  std::vector<BigInt> ways(first_size + 1);  // It is indexed by the first group's count.
  ways[0] = 1;
  int low = 0;
  int high = 0;
  int dealt = 0;
  for (std::size_t run = 0; run < path.lengths().size() && low <= high; ++run) {
    const int length = path.lengths()[run];
    for (int i = 0; i < length; ++i) {
      context.check();
      high = std::min(high + 1, first_size);
      for (int count = high; count > low; --count) ways[count] += ways[count - 1];
      if (++dealt - low > path.sizes()[1]) ways[low++] = BigInt();
    }
    const auto is_out = [&](int count) {
      return std::max(path.term(run, 0, 0, count), path.term(run, 1, 0, dealt - count)) >=
             threshold;
    };
    while (low <= high && is_out(low)) ways[low++] = BigInt();
    while (low <= high && is_out(high)) ways[high--] = BigInt();
  }
  return ways.back();
}

/// The terms are multiples of the sizes' common divisor, and an index counts in that.
class BandTails {
 public:
  BandTails(const Job& job, const Context& context)
      : path_(job.kernel->traits().summary.path.get()),
        context_(&context),
        total_(job.kernel->layout().total()),
        step_(std::gcd(path_->sizes()[0], path_->sizes()[1])),
        beyond_(std::int64_t{path_->sizes()[0]} * path_->sizes()[1] / step_ + 1),
        tails_{{0, total_}, {beyond_, 0}} {}

  void add_critical(const Rational& alpha, int sides) {
    const BigInt allowed = allowed_count(alpha, total_);
    const double all = path_->sizes()[0] + path_->sizes()[1];
    const double deviation = 0.7 * std::sqrt(all * static_cast<double>(beyond_) / step_);
    add_both_sides_of(least_rare(0, beyond_, deviation, sides, log_of(alpha), [&](std::int64_t i) {
      return Probe{tail(i) == 0 ? -HUGE_VAL : log_of(Rational(tail(i), total_)),
                   tail(i) <= allowed};
    }));
  }

  void add_threshold(const Value& x, bool with_neighbours) {
    const auto index = static_cast<std::int64_t>(
        std::min<SignedWide>((path_->least_reaching(x) + step_ - 1) / step_, beyond_));
    attained_.try_emplace(index, false);
    if (with_neighbours) add_both_sides_of(end_of(index, 0));
  }

  Answer answer() {
    Answer found{total_, {}};
    for (const auto& [index, attained] : attained_) {
      if (tail(index) > 0)
        found.points.push_back({path_->value_of(SignedWide{index} * step_), tail(index), attained});
    }
    return found;
  }

 private:
  const BigInt& tail(std::int64_t index) {
    const auto [own, fresh] = tails_.try_emplace(index);
    if (fresh) own->second = total_ - count_in_band(*path_, index * step_, *context_);
    return own->second;
  }

  std::int64_t end_of(std::int64_t index, std::int64_t limit) {
    return end_of_step(index, limit,
                       [&](std::int64_t other) { return tail(other) == tail(index); });
  }

  /// The tail falls just before this index.
  void add_both_sides_of(std::int64_t index) {
    if (index > 0) attained_[index - 1] = true;
    attained_[end_of(index, beyond_)] = true;
  }

  const Path* path_;
  const Context* context_;
  BigInt total_;
  int step_;
  std::int64_t beyond_;
  std::map<std::int64_t, BigInt> tails_;
  std::map<std::int64_t, bool> attained_;
};

int sides_of(const Kernel& kernel) { return kernel.traits().roles.empty() ? 1 : 2; }

}  // namespace

Cost largest_cost(const Job& job) {
  constexpr double probes_for_search = 10;
  const Path& path = *job.kernel->traits().summary.path;
  const double all = path.sizes()[0] + path.sizes()[1];
  const double pairs = 1.0 * path.sizes()[0] * path.sizes()[1];
  double distance = job.question.alphas.empty() ? 0 : 1.5 * std::sqrt(all / pairs);
  for (const Value& x : job.question.thresholds) distance = std::max(distance, x.to_double());
  const double band = 2 * distance * pairs / all + std::ranges::max(path.lengths()) / 2.0;
  const double nodes = sides_of(*job.kernel) == 1 ? std::min(pairs, (pairs + all * band) / 2)
                                                  : std::min(pairs, all * band);
  const double words = estimated_digits(job.kernel->layout().log_total());
  const double probes = probes_for_search * static_cast<double>(job.question.alphas.size()) +
                        (job.question.margin ? probes_for_search : 1) *
                            static_cast<double>(job.question.thresholds.size());
  return {.serial = probes * (nodes * (5 + words / 3) + 50 * all) + 5 * words * all,
          .bytes = nodes / all * 32 * words + 32 * all};
}

Answer count_largest(const Job& job, const Context& context) {
  BandTails tails(job, context);
  for (const Rational& alpha : job.question.alphas) {
    tails.add_critical(alpha, sides_of(*job.kernel));
    context.advance(0.5 / static_cast<double>(job.question.alphas.size()));
  }
  for (const Value& x : job.question.thresholds)
    tails.add_threshold(x, job.question.margin.has_value());
  Answer answer = tails.answer();
  context.advance(job.question.alphas.empty() ? 1 : 0.5);
  return answer;
}

}  // namespace exactrank::engine::paths
