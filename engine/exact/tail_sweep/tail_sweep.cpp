// Maxima over pairs, one threshold at a time. The tail is a step function that falls only at values
// that a pair can take, so a critical value is found by a search among those, with one sweep for
// each probe. Probes are interpolated on a log scale, on which the tail is nearly straight.
// Source: settling paths early by bounds is from Mehta and Patel (1983); we know of none that
// applies it to maxima over pairs. docs/internals/algorithms.md has an overview, and the argument
// for ties.
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>

#include "engine/exact/tail_sweep/pair_values.hpp"
#include "engine/exact/tail_sweep/tail_sweep.hpp"
#include "engine/runtime/checkpoint.hpp"

namespace exactrank::engine {
namespace {

class TailSearch {
 public:
  TailSearch(const Job& job, const Context& context)
      : kernel_(job.kernel.get()),
        context_(&context),
        values_(*kernel_),
        total_(kernel_->layout().total()),
        sweep_share_(1 / expected_sweeps(job)) {
    tails_[values_.lowest()] = total_;
    if (context.checkpoint != nullptr) take_up(*context.checkpoint);
  }

  void find_all() {
    for (auto x = values_.first_above(values_.lowest()); x && tail(*x) > 0;
         x = values_.first_above(*x)) {
    }
  }

  void find_critical(const Rational& alpha) {
    const auto first_rare = values_.first_above(last_above(allowed_count(alpha, total_)));
    if (first_rare) find_attained_from(*first_rare);
  }

  void find_threshold(const Value& threshold, const std::optional<Rational>& margin) {
    const Rational square = signed_square_of(threshold);
    const auto first = values_.first_from(square);
    const BigInt count = first ? tail(*first) : 0;
    if (!margin) return;
    if (first && !kernel_->layout().tied()) find_attained_from(*first);
    const auto below = values_.last_below(square);
    if (below && count < total_ && value_from_square(*below) >= threshold - *margin)
      last_above(count);
  }

  /// A value is attained if the tail falls right after it.
  [[nodiscard]] Answer answer(bool only_attained) const {
    Answer answer{total_, {}};
    for (const auto& [x, count] : tails_) {
      if (count == 0) break;
      const auto next = values_.first_above(x);
      const bool falls = !next || (tails_.contains(*next) && tails_.at(*next) < count);
      const bool attained = falls || values_.surely_attained(x);
      if (attained || !only_attained)
        answer.points.push_back({value_from_square(x), count, attained});
    }
    return answer;
  }

 private:
  static constexpr const char* label = " tail ";

  /// Saved probes are taken first, so that they serve even if the search would now make others.
  void take_up(const Checkpoint& checkpoint) {
    const std::string prefix = context_->name + label;
    for (const auto& [x, count] : checkpoint.recall_all(prefix))
      tails_[parse_rational(x)] = BigInt(count);
    const std::string& under_way = checkpoint.saved_sweep();
    if (under_way.starts_with(prefix)) tail(parse_rational(under_way.substr(prefix.size())));
  }

  const BigInt& tail(const Rational& x) {
    if (const auto known = tails_.find(x); known != tails_.end()) return known->second;
    const double share = std::min(sweep_share_, share_left_ / 2);
    share_left_ -= share;
    const Context context = context_->part(share, label + x.str());
    const BigInt& count = tails_[x] = count_reaching(*kernel_, x, context);
    if (context.checkpoint != nullptr) context.checkpoint->remember(context.name, count.str());
    return count;
  }

  void find_attained_from(const Rational& x) {
    if (tail(x) > 0 && !values_.surely_attained(x)) last_above(tail(x) - 1);
  }

  /// The last value whose tail exceeds `allowed`; the tail of the value after it is then known too.
  Rational last_above(const BigInt& allowed) {
    for (int probes = 0;; ++probes) {
      const auto high =
          std::ranges::find_if(tails_, [&](const auto& known) { return known.second <= allowed; });
      const auto low = std::prev(high);
      const auto first = values_.first_above(low->first);
      if (!first || (high != tails_.end() && *first == high->first)) return low->first;

      const double top =
          high == tails_.end() ? kernel_->traits().highest : signed_root(high->first);
      const double aim = probes > 3 && probes % 3 == 0
                             ? (signed_root(low->first) + top) / 2
                             : interpolate(low, high, ratio(allowed + 1, total_));
      auto probe = values_.first_from(std::max(*first, binary_rational(aim * std::abs(aim))));
      if (!probe || (high != tails_.end() && *probe >= high->first)) {
        probe = values_.last_below(high == tails_.end() ? Rational(1'000'000'000) : high->first);
      }
      tail(*probe);
    }
  }

  using Known = std::map<Rational, BigInt>::const_iterator;

  /// Where the tail should be p: the first guess, corrected by its errors at the two known ends.
  [[nodiscard]] double interpolate(Known low, Known high, double p) const {
    const auto guess_at = [this](Known known) {
      return guess_threshold(*kernel_, ratio(known->second, total_));
    };
    const double guess = guess_threshold(*kernel_, p);
    const bool low_helps = low->second < total_;
    const bool high_helps = high != tails_.end() && high->second > 0;
    if (low_helps && high_helps) {
      const double fall = log10_ratio(low->second, high->second);
      const double wanted = log10_ratio(low->second, total_) - std::log10(std::max(p, 1e-300));
      return std::lerp(signed_root(low->first), signed_root(high->first),
                       std::clamp(wanted / fall, 0.0, 1.0));
    }
    if (!low_helps && !high_helps) return guess;
    const auto known = low_helps ? low : high;
    return guess + signed_root(known->first) - guess_at(known);
  }

  const Kernel* kernel_;
  const Context* context_;
  PairValues values_;
  BigInt total_;
  double sweep_share_;
  double share_left_ = 1;
  std::map<Rational, BigInt> tails_;
};

}  // namespace

void sweep_tails(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Question& question = jobs.front().question;
  TailSearch search(jobs.front(), context);
  if (question.whole) search.find_all();
  for (const Value& threshold : question.thresholds)
    search.find_threshold(threshold, question.margin);
  for (const Rational& alpha : question.alphas) search.find_critical(alpha);
  deliver(0, search.answer(question.whole));
}

}  // namespace exactrank::engine
