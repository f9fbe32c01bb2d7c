#include "engine/model/risk_sets.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/model/summary.hpp"

namespace exactrank::engine {
namespace {

/// About 130 distinct times have a common divisor of this length. Beyond it, terms are rounded.
constexpr std::size_t longest_risk_divisor = 400;
constexpr unsigned rounded_risk_bits = 160;

/// Calls `visit(weight, events, at risk)` for each of a block's runs.
template <class Visit>
void for_each_time(const Block& block, const Visit& visit) {
  std::int64_t at_risk = block.size();
  for (std::size_t run = 0; run < block.listed.size(); at_risk -= block.listed[run++].count)
    visit(block.event_weights[run], block.listed[run].count, at_risk);
}

/// Eliminates the groups in turn, by the star-mesh transform. It subtracts no links, so it loses no
/// digits. `combine(x, a, b)` is to add ab/pivot to x, where `take(pivot)` has accepted the pivot.
template <class Number, class Take, class Combine>
Number eliminate(std::span<Number> numbers, std::size_t groups, const Take& take,
                 const Combine& combine) {
  Number form = 0;
  for (std::size_t j = 0; j + 1 < groups; ++j) {
    const std::span<Number> own =
        numbers.subspan(groups + pair_index(j, j + 1, groups), groups - j - 1);
    if (!take(std::accumulate(own.begin(), own.end(), Number(0)))) continue;
    combine(form, numbers[j], numbers[j]);
    Number* link = own.data() + own.size();
    for (std::size_t l = 0; l + 1 < own.size(); ++l) {
      combine(numbers[j + 1 + l], numbers[j], own[l]);
      for (std::size_t m = l + 1; m < own.size(); ++m) combine(*link++, own[l], own[m]);
    }
  }
  return form;
}

}  // namespace

RiskSets::RiskSets(const Layout& layout) : groups_(layout.groups()) {
  std::uint64_t pairs = 0;  // No term is added more often than this.
  for (const Block& block : layout.blocks) {
    pairs += std::uint64_t{1} * block.repeat * block.size() * block.size();
    for_each_time(block, [this](int weight, std::int64_t events, std::int64_t n) {
      if (weight == 0 || rounded_) return;
      const Rational share(weight, n);
      const Rational link = share * share * Rational(events * (n - events), n - 1);
      divisor_ = lcm(lcm(divisor_, denominator(share)), denominator(link));
      rounded_ = bit_length(divisor_) > longest_risk_divisor;
    });
  }
  if (rounded_) divisor_ = BigInt(1) << rounded_risk_bits;
  limb_bits_ = 62 - static_cast<int>(std::bit_width(pairs));

  double largest = 1;
  for (const Block& block : layout.blocks) {
    Table& table = blocks_.emplace_back();
    for (const ScoreRun& run : block.listed) table.listed.push_back(run.score);
    double hazard = 0;
    double overlap = 0;
    for_each_time(block, [&](double weight, double events, double n) {
      if (weight != 0) {
        const double link = weight * weight * events * (n - events) / (n * n * (n - 1));
        least_link_ = std::min(least_link_, link);
        hazard += weight * events / n;
        overlap += link;
      }
      table.near.push_back({hazard - weight, overlap});
    });
    largest = std::max(largest, overlap);
  }
  limbs_ = (bit_length(divisor_) + std::ilogb(largest) + 1) / limb_bits_ + 1;
  for (std::size_t i = 0; i < limbs_; ++i)
    limb_units_.push_back(ratio(BigInt(1) << (i * limb_bits_), divisor_));

  const std::int64_t mask = (std::int64_t{1} << limb_bits_) - 1;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    const auto append = [&](BigInt size, int sign) {
      for (std::size_t i = 0; i < limbs_; ++i, size >>= limb_bits_)
        blocks_[b].limbs.push_back(sign * static_cast<std::int64_t>(size & mask));
    };
    BigInt overlap;
    for_each_time(layout.blocks[b], [&](std::int64_t weight, std::int64_t events, std::int64_t n) {
      if (weight != 0)
        overlap += divisor_ * (weight * weight) * (events * (n - events)) / (n * n) / (n - 1);
      append(divisor_ * std::abs(weight) / n, weight < 0 ? -1 : 1);
      append(overlap, 1);
    });
  }
}

std::size_t RiskSets::run_of(std::size_t block, std::int64_t listed) const {
  const std::vector<std::int64_t>& all = blocks_[block].listed;
  return std::ranges::lower_bound(all, listed) - all.begin();
}

// A link is credited at once with every pair whose earlier value is in this run. So nothing is
// added once a single group is left.
void RiskSets::deal(std::int64_t* summary, std::size_t block, std::size_t run,
                    std::span<const int> dealt, std::span<const int> at_risk) const {
  const std::int64_t* terms = &blocks_[block].limbs[2 * limbs_ * run];
  const auto add = [&](std::int64_t times) {
    for (std::size_t i = 0; times != 0 && i < limbs_; ++i) summary[i] += times * terms[i];
    summary += limbs_;
  };
  const std::int64_t length = std::reduce(dealt.begin(), dealt.end());
  const std::int64_t all = std::reduce(at_risk.begin(), at_risk.end());
  for (std::size_t j = 0; j + 1 < groups_; ++j) add(length * at_risk[j] - all * dealt[j]);
  terms += limbs_;
  for (std::size_t j = 0; j < groups_; ++j) {
    for (std::size_t l = j + 1; l < groups_; ++l)
      add(std::int64_t{dealt[j]} * at_risk[l] + std::int64_t{at_risk[j] - dealt[j]} * dealt[l]);
  }
}

// Every number is kept whole by a factor, which is the last pivot (Bareiss, 1968).
RiskSets::Form RiskSets::form_of(std::span<const std::int64_t> summary) const {
  std::vector<BigInt> numbers;
  for (; !summary.empty(); summary = summary.subspan(limbs_)) {
    if (numbers.size() + 1 == groups_) numbers.emplace_back();
    BigInt& number = numbers.emplace_back();
    for (std::size_t i = limbs_; i-- > 0;)
      number = number * (std::int64_t{1} << limb_bits_) + summary[i];
  }
  Form form{0, numbers.front().sign(), 0};
  BigInt before;
  BigInt pivot = 1;
  const auto scaled = eliminate<BigInt>(
      numbers, groups_,
      [&](const BigInt& next) {
        if (next == 0) return false;
        before = std::exchange(pivot, next);
        ++form.rank;
        return true;
      },
      [&](BigInt& x, const BigInt& a, const BigInt& b) { x = (pivot * x + a * b) / before; });
  form.value = Rational(scaled, pivot * divisor_);
  return form;
}

void RiskSets::approximate(const std::int64_t* summary, std::span<double> near) const {
  for (std::size_t i = 0; i < near.size(); ++i) {
    near[i] = 0;
    if (i + 1 == groups_) continue;
    for (const double unit : limb_units_) near[i] += unit * static_cast<double>(*summary++);
  }
}

// A chain of links is at least as strong as the weakest over their number. Less is only rounding.
double RiskSets::near_form(std::span<double> near) const {
  double inverse = 0;
  return eliminate(
      near, groups_,
      [&](double pivot) {
        if (2 * static_cast<double>(groups_) * pivot < least_link_) return false;
        inverse = 1 / pivot;
        return true;
      },
      [&inverse](double& x, double a, double b) { x += a * b * inverse; });
}

}  // namespace exactrank::engine
