#include "inference/designs/checked_design.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <variant>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::inference {
using engine::Block;
using engine::Counts;
using engine::text;

void DesignCheck::require_kind(bool fits) const {
  if (fits) return;
  const StatisticInfo& info = definition.info;
  const ShapeInfo shape = describe(info.shape);
  throw InvalidInput(
      shape.unit.empty()  ? text(info.name,
                                 " takes a one-way design: give the group sizes, and no treatments, "
                                  "blocks or replicates")
      : shape.groups == 2 ? text(info.name, " takes the number of ", shape.unit,
                                 "s, with their ties, and no other design")
                          : text(info.name,
                                 " takes a two-way design: give the treatments and blocks, and no "
                                 "sizes or one-way ties"));
}

CheckedDesign DesignCheck::operator()(const Design::OneWay& kind) {
  const auto& [sizes, ties] = kind;
  require_kind(describe(definition.info.shape).unit.empty() && !sizes.empty() &&
               design.blocks == 1);
  check_group_count(definition, std::ssize(sizes));
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    if (sizes[j] < 1) {
      throw InvalidInput(
          text("group ", j + 1, " has size ", sizes[j], "; every size must be at least 1"));
    }
  }
  const std::int64_t size = std::accumulate(sizes.begin(), sizes.end(), std::int64_t{0});
  check_observations(static_cast<double>(size));
  check_ties(ties, size, "", "observations");
  return {{{scorer.next(sizes, ties)}}};
}

void check_observations(double count) {
  if (count > most_observations) {
    throw LimitExceeded(text("the design has about ", count,
                             " observations, and the limit for every method is ", most_observations,
                             "; use a smaller design"));
  }
}

void check_ties(const Counts& ties, std::int64_t size, const std::string& where,
                std::string_view things) {
  if (ties.empty()) return;
  if (std::ranges::min(ties) < 1) {
    throw InvalidInput(text("a run of ties", where, " has length ", std::ranges::min(ties),
                            "; each must be at least 1"));
  }
  if (const std::int64_t sum = std::accumulate(ties.begin(), ties.end(), std::int64_t{0});
      sum != size) {
    throw InvalidInput(text("the ties", where, " sum to ", sum, ", but there are N = ", size, " ",
                            things, "; list every run, with 1 for an untied value"));
  }
}

void check_group_count(const Definition& definition, std::int64_t groups) {
  const StatisticInfo& info = definition.info;
  const bool in_blocks = info.needs(Role::block);
  const std::string_view noun = in_blocks ? " treatments" : " groups";
  if (groups < 2)
    throw InvalidInput(text(info.name, " needs at least two", noun, ", but got ", groups));
  if (groups > describe(info.shape).groups) {
    throw InvalidInput(text(info.name, " compares exactly two", noun, ", but got ", groups,
                            "; for more use ",
                            info.family == Family::distributions ? "anderson-darling"
                            : in_blocks                          ? "friedman or signed-rank-pairs"
                                        : "kruskal-wallis or mann-whitney-pairs"));
  }
  if (groups > definition.most_groups) {
    throw LimitExceeded(
        text(info.name, " takes at most ", definition.most_groups, noun, ", but got ", groups));
  }
}

void check_connected(const std::vector<Block>& blocks, std::size_t groups,
                     const std::vector<std::string>& labels) {
  std::vector<std::size_t> part(groups);
  std::iota(part.begin(), part.end(), 0);
  for (const Block& block : blocks) {
    std::optional<std::size_t> first;
    for (std::size_t j = 0; j < groups; ++j) {
      if (block.sizes[j] == 0) continue;
      if (!first) first = j;
      const auto [kept, merged] = std::minmax({part[*first], part[j]});
      if (kept != merged) std::ranges::replace(part, merged, kept);
    }
  }
  std::map<std::size_t, std::vector<std::string>> members;
  for (std::size_t j = 0; j < groups; ++j)
    members[part[j]].push_back(j < labels.size() ? labels[j] : text(j + 1));
  if (members.size() == 1) return;
  std::vector<std::string> parts;
  parts.reserve(members.size());
  for (const auto& [first, names] : members) parts.push_back("{" + engine::joined(names) + "}");
  throw InvalidInput(text("the design is not connected: no block joins the treatments ",
                          engine::joined(parts, " to "), "; analyse each part by itself"));
}

CheckedDesign check_design(const Definition& definition, const Design& design, bool negated) {
  const StatisticInfo& info = definition.info;
  if ((design.one_sided && !info.has_one_sided_form) ||
      (design.two_sided && !info.has_two_sided_form())) {
    throw InvalidInput(text(
        info.name, " has one distribution for all its alternatives, so its design takes none"));
  }
  DesignCheck check{definition, design, negated};
  CheckedDesign checked = design.as<Design::Complete>() == nullptr
                              ? std::visit(check, design.kind)
                              : std::visit(check, design_for(info.statistic, design).kind);
  check.scorer.finish();
  checked.peak = design.peak;
  checked.one_sided = design.one_sided;
  checked.two_sided = design.two_sided;
  if (info.needs_peak && (design.peak < 1 || design.peak > checked.groups())) {
    throw InvalidInput(text(info.name, " needs a peak from 1 to ", checked.groups(),
                            design.peak == 0 ? "; if it is not known, use mack-wolfe-unknown"
                                             : text(", but got ", design.peak)));
  }
  if (!info.needs_peak && design.peak != 0) throw InvalidInput(text(info.name, " takes no peak"));
  if (definition.needs != nullptr && !definition.needs(checked).empty())
    throw InvalidInput(text(info.name, " needs ", definition.needs(checked)));
  return checked;
}

}  // namespace exactrank::inference
