#include "engine/exact/enumerate/walker.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace exactrank::engine {
namespace {

constexpr std::uint64_t group_bit(std::size_t group) { return std::uint64_t{1} << group; }

}  // namespace

Walker::Walker(const Kernel& kernel)
    : layout_(&kernel.layout()),
      dealer_(*layout_, kernel.traits().summary),
      words_(digits_for(layout_->total())),
      runs_(runs_of(*layout_)),
      scores_left_(runs_.size()),
      ties_left_(runs_.size()),
      previous_in_class_(layout_->groups(), -1),
      next_in_class_(layout_->groups(), -1),
      chain_(layout_->groups()),
      equal_(layout_->groups()) {
  for (std::size_t i = runs_.size(); i-- > 0;) {
    const bool last = i + 1 == runs_[i].block_end;
    scores_left_[i] = runs_[i].score * runs_[i].length + (last ? 0 : scores_left_[i + 1]);
    ties_left_[i] = tie_correction(runs_[i].length) + (last ? 0 : ties_left_[i + 1]);
  }
  const std::vector<int> classes = kernel.exchangeable_classes();
  std::vector<int> latest(classes.size(), -1);
  for (int j = 0; j < std::ssize(classes); ++j) {
    previous_in_class_[j] = std::exchange(latest[classes[j]], j);
    if (previous_in_class_[j] >= 0) next_in_class_[previous_in_class_[j]] = j;
  }
}

Prefix Walker::blank(std::size_t run, const Counts& remaining) const {
  Prefix prefix{run, remaining, std::vector<Coordinate>(dealer_.dimension()),
                std::vector<Word>(words_)};
  prefix.weight[0] = 1;
  return prefix;
}

Prefix Walker::root() const {
  Prefix prefix = blank(0, layout_->blocks.front().sizes);
  for (std::size_t j = 0; j < previous_in_class_.size(); ++j) {
    if (previous_in_class_[j] >= 0) prefix.alike |= group_bit(j);
  }
  return prefix;
}

void Walker::open(const Prefix& prefix, Prefix& child) {
  child = prefix;
  ++child.run;
}

void Walker::close(Prefix& child) const {
  if (child.run < runs_.size() && runs_[child.run].opens_block) {
    child.remaining = layout_->blocks[runs_[child.run].block].sizes;
  }
}

bool Walker::next_child(const Prefix& prefix, Cursor& cursor, Prefix& child) {
  const Run& run = runs_[prefix.run];
  const Counts& remaining = prefix.remaining;
  const auto open_group = [](int count) { return count > 0; };
  if (std::ranges::count_if(remaining, open_group) <= 1) {
    if (std::exchange(cursor.group, 0) == 0) return false;
    open(prefix, child);
    dealer_.deal_rest(child.summary.data(), run.block, run.score, scores_left_[prefix.run],
                      ties_left_[prefix.run],
                      std::ranges::find_if(remaining, open_group) - remaining.begin());
    child.run = run.block_end;
    close(child);
    return true;
  }
  if (run.length == 1) {
    while (++cursor.group < std::ssize(remaining)) {
      if (deal_single(prefix, cursor.group, child)) return true;
    }
    return false;
  }
  cursor.dealt.resize(remaining.size());
  while (std::exchange(cursor.group, 0) == 0 ? next_split(remaining, cursor.dealt)
                                             : deal_late(run.length, remaining, 0, cursor.dealt)) {
    const std::size_t stray = first_out_of_order(prefix, cursor.dealt);
    if (stray == remaining.size()) {
      deal_run(prefix, cursor.dealt, child);
      return true;
    }
    // So is every later split that begins as this one does, so the cursor goes to the last of
    // those.
    int rest =
        std::reduce(cursor.dealt.begin() + static_cast<std::ptrdiff_t>(stray), cursor.dealt.end());
    for (std::size_t j = stray; j < remaining.size(); ++j)
      rest -= cursor.dealt[j] = std::min(rest, remaining[j]);
  }
  return false;
}

// This returns false for a child that another stands for.
bool Walker::deal_single(const Prefix& prefix, int group, Prefix& child) const {
  const Run& run = runs_[prefix.run];
  const auto follows = [&](int other) {
    return other >= 0 && (prefix.alike & group_bit(other)) != 0;
  };
  if (prefix.remaining[group] == 0 || follows(group)) return false;
  open(prefix, child);
  Word followers = 0;
  for (int other = next_in_class_[group]; follows(other); other = next_in_class_[other])
    ++followers;
  if (followers > 0) {
    child.alike &= ~group_bit(next_in_class_[group]);
    add_multiple(child.weight.data(), prefix.weight.data(), words_, followers);
  }
  dealer_.deal_one(child.summary.data(), run.block, run.score, group, prefix.remaining);
  --child.remaining[group];
  close(child);
  return true;
}

// Groups that are still alike get ever smaller shares, and the other orders are left out.
std::size_t Walker::first_out_of_order(const Prefix& prefix, const Counts& dealt) const {
  std::size_t j = 0;
  while (j < dealt.size() &&
         ((prefix.alike & group_bit(j)) == 0 || dealt[j] <= dealt[previous_in_class_[j]]))
    ++j;
  return j;
}

void Walker::deal_run(const Prefix& prefix, const Counts& dealt, Prefix& child) {
  const Run& run = runs_[prefix.run];
  std::uint64_t alike = prefix.alike;
  BigInt orders = 1;
  for (std::size_t j = 0; j < dealt.size(); ++j) {
    chain_[j] = equal_[j] = 1;
    if ((prefix.alike & group_bit(j)) == 0) continue;
    const int other = previous_in_class_[j];
    chain_[j] = chain_[other] + 1;
    if (dealt[j] == dealt[other]) {
      equal_[j] = equal_[other] + 1;
    } else {
      alike &= ~group_bit(j);
    }
    orders = orders * chain_[j] / equal_[j];
  }
  open(prefix, child);
  child.alike = alike;
  std::ranges::fill(child.weight, 0);
  add_product(child.weight.data(), prefix.weight.data(), words_,
              to_digits(orders * multinomials_(dealt)));
  dealer_.deal(child.summary.data(), run.block, run.score, dealt, prefix.remaining);
  for (std::size_t j = 0; j < dealt.size(); ++j) child.remaining[j] -= dealt[j];
  close(child);
}

}  // namespace exactrank::engine
