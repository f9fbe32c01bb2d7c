// Tails of two groups' sum of any scores, by meeting in the middle. Each half of the values lists
// the sums that the first group can take from it, in order. One pass up one list and down the other
// then counts the pairs that reach a threshold.
// Cost: about 2^(N/2), whatever the scores; less with ties.
// Source: Horowitz and Sahni (1974); for permutation tests, van de Wiel (2001).
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/halves/sum_lists.hpp"
#include "engine/model/fine_scores.hpp"
#include "engine/model/sum_order.hpp"

namespace exactrank::engine {
namespace {

/// How a threshold divides the attainable values.
template <class Number>
struct Division {
  Number reaching = 0;            ///< So many allocations reach it.
  std::optional<Number> first{};  ///< This is the least value that does,
  std::optional<Number> below{};  ///< and this the largest that does not.

  void offer_first(const Number& value) {
    if (!first || value < *first) first = value;
  }
  void offer_below(const Number& value) {
    if (!below || value > *below) below = value;
  }
};

template <class Number>
class Halves {
 public:
  using Lists = SumLists<Number>;

  Halves(const Layout& layout, const CommonScores& scores, const Context& context)
      : context_(&context) {
    std::vector<typename Lists::Item> items;
    for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
      const Block& block = layout.blocks[b];
      for (int copy = 0; copy < block.repeat; ++copy) {
        for (std::size_t run = 0; const int length : block.run_lengths()) {
          items.insert(
              items.end(), length,
              {static_cast<Number>(scores.blocks[b][run++]), block.size(), block.sizes[0]});
        }
      }
    }
    const std::size_t place = cheapest_cut(layout).value().place;
    const double bytes = sizeof(typename Lists::Entry) * (sizeof(Number) > 16 ? 2 : 1);
    halves_.emplace_back(std::span(items).first(place), bytes, context);
    std::ranges::reverse(items);
    halves_.emplace_back(std::span(items).first(items.size() - place), bytes, context);
  }

  [[nodiscard]] Division<BigInt> divide(const BigInt& least) const {
    const auto& lower = halves_[0].lists();
    const auto& upper = halves_[1].lists();
    std::vector<Division<Number>> parts(lower.size());
    const auto work = [&, own = static_cast<Number>(least)](std::size_t taken) {
      parts[taken] = divide(lower[taken], upper[upper.size() - 1 - taken], own);
    };
    const std::size_t entries = halves_[0].entries() + halves_[1].entries();
    context_->spend(3 * static_cast<double>(entries));
    context_->check();
    if (entries > 20'000) {
      parallel_each(parts.size(), work);
    } else {
      for (std::size_t taken = 0; taken < parts.size(); ++taken) work(taken);
    }
    Division<BigInt> all;
    for (const Division<Number>& part : parts) {
      all.reaching += part.reaching;
      if (part.first) all.offer_first(*part.first);
      if (part.below) all.offer_below(*part.below);
    }
    return all;
  }

 private:
  static Division<Number> divide(const typename Lists::List& lower,
                                 const typename Lists::List& upper, const Number& least) {
    Division<Number> found;
    auto partner = upper.end();
    Number partners = 0;
    for (const auto& [sum, count] : lower) {
      const Number needed = least - sum;
      while (partner != upper.begin() && partner[-1].sum >= needed) partners += (--partner)->count;
      found.reaching += count * partners;
      if (partner != upper.end()) found.offer_first(sum + partner->sum);
      if (partner != upper.begin()) found.offer_below(sum + partner[-1].sum);
    }
    return found;
  }

  const Context* context_;
  std::vector<Lists> halves_;
};

/// Finds the points of an answer. An index is the sum, or its size for a two-sided statistic.
template <class Number>
class HalvesSearch {
 public:
  HalvesSearch(const Kernel& kernel, const CommonScores& scores, const Context& context)
      : order_(kernel, scores),
        halves_(kernel.layout(), scores, context),
        total_(kernel.layout().total()) {}

  void find_threshold(const Value& threshold, bool with_neighbours) {
    const Division<BigInt> found = probe(order_.least_reaching(threshold));
    if (with_neighbours && found.below) probe(*found.below);
    if (with_neighbours && found.first) probe(*found.first + 1);
  }

  // The bracket's ends are attainable, so it closes. Regula falsi aims on the scale of √(−ln p),
  // where the tail is nearly straight, and halves the gap of an end that stays (the Illinois rule).
  void find_critical(const Rational& alpha) {
    const BigInt allowed = allowed_count(alpha, total_);
    const auto depth = [this](const BigInt& halves) {
      return std::sqrt(std::max(0.0, -log10_ratio(halves, 2 * total_)));
    };
    const double aim = depth(2 * allowed + 1);
    BigInt common = order_.lowest();
    BigInt last = order_.highest();
    double short_by = aim;
    double over_by = std::max(depth(1) - aim, 1e-3);
    for (int moved = 0; common < last;) {
      const double share = short_by > 0 && over_by > 0 ? short_by / (short_by + over_by) : 0.5;
      const BigInt step = (last - common - 1) * std::llround(std::ldexp(share, 52)) >> 52;
      const Division<BigInt> found = probe(common + 1 + step);
      const double gap = depth(std::max<BigInt>(2 * found.reaching, 1)) - aim;
      if (found.reaching > allowed) {
        common = found.first.value();
        short_by = -gap;
        if (std::exchange(moved, 1) == 1) over_by /= 2;
      } else {
        last = found.below.value();
        over_by = gap;
        if (std::exchange(moved, -1) == -1) short_by /= 2;
      }
    }
    if (!tails_.contains(common)) probe(common);
    if (!tails_.contains(last)) probe(last);
  }

  [[nodiscard]] Answer answer() const {
    Answer answer{total_, {}};
    for (const auto& [index, tail] : tails_) answer.points.push_back({order_.value(index), tail});
    return answer;
  }

 private:
  Division<BigInt> probe(const BigInt& least) {
    Division<BigInt> found = order_.folded() ? divide_by_size(least) : halves_.divide(least);
    if (found.first) tails_[*found.first] = found.reaching;
    return found;
  }

  [[nodiscard]] Division<BigInt> divide_by_size(const BigInt& least) const {
    const Division<BigInt> high = halves_.divide(least);
    const Division<BigInt> low = least == 0 ? high : halves_.divide(1 - least);
    Division<BigInt> found{high.reaching + total_ - low.reaching, high.first};
    if (low.below) found.offer_first(-*low.below);
    for (const std::optional<BigInt>& inner : {high.below, low.first}) {
      if (inner && abs(*inner) < least) found.offer_below(abs(*inner));
    }
    return found;
  }

  SumOrder order_;
  Halves<Number> halves_;
  BigInt total_;
  std::map<BigInt, BigInt> tails_;
};

template <class Number>
Answer answer_by_halves(const Job& job, const Context& context) {
  const auto& [kernel, question] = job;
  HalvesSearch<Number> search(*kernel, CommonScores(kernel->layout()), context);
  context.advance(0.3);
  const double share =
      0.7 / static_cast<double>(question.thresholds.size() + question.alphas.size());
  for (const Value& threshold : question.thresholds) {
    search.find_threshold(threshold, question.margin || kernel->traits().root_error > 0);
    context.advance(share);
  }
  for (const Rational& alpha : question.alphas) {
    search.find_critical(alpha);
    context.advance(share);
  }
  return search.answer();
}

}  // namespace

void meet_in_the_middle(Jobs jobs, const Context& context, const Deliver& deliver) {
  deliver(0, sums_fit_two_words(jobs.front().kernel->layout())
                 ? answer_by_halves<SignedWide>(jobs.front(), context)
                 : answer_by_halves<BigInt>(jobs.front(), context));
}

}  // namespace exactrank::engine
