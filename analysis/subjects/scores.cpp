// One number for each subject. The ranks are Datta and Satten's (2005): F is the mean of the
// subjects' own mid-distribution functions, and a subject's score is the mean of F over its values.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "analysis/sample.hpp"
#include "analysis/subjects/subjects.hpp"
#include "exactrank/errors.hpp"
#include "kernels/definition.hpp"

namespace exactrank {
namespace analysis {
namespace {

using Exact = std::vector<std::optional<Rational>>;

/// Rounds the numbers, and keeps apart any two that differ.
std::vector<double> rounded_in_order(const Exact& exact) {
  std::vector<double> rounded(exact.size(), std::nan(""));
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    if (const std::optional<Rational>& own = exact[i]) {
      rounded[i] = to_double(*own);
      order.push_back(i);
    }
  }
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::tie(rounded[i], exact[i]); });
  for (std::size_t k = 1; k < order.size(); ++k) {
    const auto [last, own] = std::pair(order[k - 1], order[k]);
    rounded[own] = exact[own] == exact[last]
                       ? rounded[last]
                       : std::max(rounded[own], std::nextafter(rounded[last], HUGE_VAL));
  }
  return rounded;
}

/// Returns the least factor that makes decimals of all the means, or 1 if doubles could not hold
/// those. Sums of means then tie just where they should.
Rational decimal_scale(const Exact& means) {
  BigInt scale = 1;
  for (const std::optional<Rational>& mean : means) {
    BigInt rest = denominator(mean.value_or(0));
    for (const int prime : {2, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    scale = lcm(scale, rest);
    if (scale > 1'000'000'000) return 1;
  }
  const auto survives = [&scale](const std::optional<Rational>& mean) {
    const Rational scaled = mean.value_or(0) * scale;
    return std::abs(to_double(scaled)) < 1e300 && decimal_rational(to_double(scaled)) == scaled;
  };
  return std::ranges::all_of(means, survives) ? Rational(scale) : Rational(1);
}

Exact divided(const std::vector<Rational>& sums, const std::vector<std::int64_t>& sizes) {
  Exact means(sums.size());
  for (std::size_t unit = 0; unit < sums.size(); ++unit) {
    if (sizes[unit] > 0) means[unit] = sums[unit] / sizes[unit];
  }
  return means;
}

}  // namespace

Exact Subjects::means(std::span<const double> values) const {
  std::vector<Rational> sums(units_.rows());
  std::vector<std::int64_t> sizes(units_.rows());
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row])) continue;
    if (std::isinf(values[row])) throw InvalidInput("a subject's mean needs finite values");
    sums[unit_of_row_[row]] += decimal_rational(values[row]) * count_of(row);
    sizes[unit_of_row_[row]] += count_of(row);
  }
  return divided(sums, sizes);
}

// F at a value is a half, and half of the weight that is surely below it less that surely above. So
// censored times are compared as Gehan compares them. Each unit has one weight in all.
void Subjects::add_ranks(std::span<const double> values, std::span<const std::uint32_t> ascending,
                         std::vector<Rational>& sums) const {
  struct Member {
    std::int64_t size = 0;
    BigInt weight;
    BigInt sum;
  };
  std::map<std::uint32_t, Member> members;
  std::vector<Member*> owners;
  for (const std::uint32_t row : ascending)
    owners.emplace_back(&members[unit_of_row_[row]])->size += count_of(row);
  BigInt common = 1;
  for (const auto& [unit, member] : members) common = lcm(common, BigInt(member.size));
  for (auto& [unit, member] : members) member.weight = common / member.size;

  const auto key = [&](std::size_t i) {
    return std::pair(values[ascending[i]], study_.is_censored(ascending[i]));
  };
  const BigInt all = common * members.size();
  BigInt events_below = 0;
  BigInt above = all;
  for (std::size_t first = 0, end = 0; first < ascending.size(); first = end) {
    BigInt run = 0;
    for (; end < ascending.size() && key(end) == key(first); ++end)
      run += owners[end]->weight * count_of(ascending[end]);
    above -= run;
    const bool censored = key(first).second;
    const BigInt twice = censored ? BigInt(all + events_below) : all + events_below - above;
    for (std::size_t i = first; i < end; ++i) owners[i]->sum += twice * count_of(ascending[i]);
    if (!censored) events_below += run;
  }
  for (const auto& [unit, member] : members) sums[unit] += Rational(member.sum, BigInt(2 * all));
}

Exact Subjects::mean_ranks(std::span<const double> values) const {
  std::vector<std::uint32_t> rows;
  std::vector<std::int64_t> sizes(units_.rows());
  for (std::uint32_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row]) || count_of(row) == 0) continue;
    rows.push_back(row);
    sizes[unit_of_row_[row]] += count_of(row);
  }
  std::ranges::sort(rows, {}, [&](std::uint32_t row) {
    return std::tuple(stratum_of_row_[row], values[row], study_.is_censored(row));
  });
  std::vector<Rational> sums(units_.rows());
  for (auto first = rows.begin(); first != rows.end();) {
    const auto end = std::find_if(first, rows.end(), [&](std::uint32_t row) {
      return stratum_of_row_[row] != stratum_of_row_[*first];
    });
    add_ranks(values, {first, end}, sums);
    first = end;
  }
  return divided(sums, sizes);
}

Subjects::Scores Subjects::scores(const StatisticInfo& info, std::vector<double> values,
                                  std::optional<int> digits) const {
  for (double& value : values) value = digits ? round_to_digits(value, *digits) : value;
  if (!info.needs_values) return {rounded_in_order(mean_ranks(values))};
  Exact exact = means(values);
  const Rational scale =
      kernels::definition_of(info.statistic).kernel == nullptr ? 1 : decimal_scale(exact);
  for (std::optional<Rational>& mean : exact) {
    if (mean) *mean *= scale;
  }
  return {rounded_in_order(exact), scale};
}

std::vector<double> Subjects::centres(std::span<const double> values, bool by_means) const {
  if (by_means) return rounded_in_order(means(values));
  Groups members(units_.rows());
  for (std::size_t row = 0; row < values.size(); ++row) {
    std::vector<double>& own = members[unit_of_row_[row]];
    if (!std::isnan(values[row])) own.insert(own.end(), count_of(row), values[row]);
  }
  std::vector<double> medians;
  for (std::vector<double>& own : members) {
    std::ranges::sort(own);
    medians.push_back(own.empty() ? std::nan("")
                                  : own[(own.size() - 1) / 2] / 2 + own[own.size() / 2] / 2);
  }
  return medians;
}

}  // namespace analysis

BySubject by_subject(const Study& study, bool by_means) {
  if (!study.has(Role::cluster)) return {study};
  study.check();
  if (study.has(Role::event)) throw InvalidInput("a subject's censored times have no median");
  const analysis::Subjects subjects(study);
  return {subjects.units(subjects.centres(study.outcome, by_means)), subjects.unit_of_row()};
}

}  // namespace exactrank
