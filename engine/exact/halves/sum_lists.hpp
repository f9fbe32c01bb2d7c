// The sums that the first of two groups can take from half of the values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/layout.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// Where the row of all the values, block after block, is cut in two.
struct HalvesCut {
  std::size_t place;  ///< So many values are in the lower half.
  double sums;        ///< The two halves have at most so many sums,
  double merged;      ///< and building them merges so many.
};

/// Returns nothing if no cut leaves lists that any memory could hold.
std::optional<HalvesCut> cheapest_cut(const Layout& layout);

/// The scores need not fit two words, but the work is far quicker if they do.
bool sums_fit_two_words(const Layout& layout);

template <class Number>
class SumLists {
 public:
  struct Entry {
    Number sum;
    Number count;
  };
  /// The sums are distinct, and ascend.
  using List = std::vector<Entry>;

  struct Item {
    Number score;
    int size;    ///< of its block,
    int chosen;  ///< of which the first group takes so many
  };

  SumLists(std::span<const Item> items, double entry_bytes, const Context& context)
      : reservation_(context.memory()) {
    for (const Item& item : items) {
      const auto held = static_cast<double>(entries());
      context.spend(held * merging_operations);
      reservation_.resize(static_cast<std::uint64_t>(3 * held * entry_bytes));
      add(item);
      context.check();
    }
    reservation_.resize(static_cast<std::uint64_t>(static_cast<double>(entries()) * entry_bytes));
  }

  /// There is a list for each number of values taken from the block that is cut. If the cut is
  /// between blocks, there is one list.
  [[nodiscard]] const std::vector<List>& lists() const { return lists_; }

  [[nodiscard]] std::size_t entries() const {
    std::size_t count = 0;
    for (const List& list : lists_) count += list.size();
    return count;
  }

  static constexpr double merging_operations = 12;

 private:
  void add(const Item& item) {
    lists_.resize(item.chosen + 1);
    const int fewest = std::max(0, item.chosen - (item.size - ++dealt_));
    const int most = std::min(item.chosen, dealt_);
    std::vector<List> next(lists_.size());
    const List none;
    const auto merge = [&](std::size_t i) {
      const std::size_t taken = fewest + i;
      next[taken] = merged(lists_[taken], taken == 0 ? none : lists_[taken - 1], item.score);
    };
    // Threads are not worth waking for less.
    if (entries() > 20'000) {
      parallel_each(most - fewest + 1, merge);
    } else {
      for (int i = 0; i <= most - fewest; ++i) merge(i);
    }
    lists_ = std::move(next);
    if (dealt_ < item.size) return;
    lists_.erase(lists_.begin(), lists_.end() - 1);
    dealt_ = 0;
  }

  static List merged(const List& without, const List& with, const Number& score) {
    List both;
    both.reserve(without.size() + with.size());
    auto old = without.begin();
    for (const Entry& entry : with) {
      Entry own{entry.sum + score, entry.count};
      while (old != without.end() && old->sum < own.sum) both.push_back(*old++);
      if (old != without.end() && old->sum == own.sum) own.count += old++->count;
      both.push_back(std::move(own));
    }
    both.insert(both.end(), old, without.end());
    return both;
  }

  Reservation reservation_;
  std::vector<List> lists_{{{0, 1}}};
  int dealt_ = 0;
};

}  // namespace exactrank::engine
