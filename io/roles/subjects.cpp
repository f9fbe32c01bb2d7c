#include "io/roles/subjects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string>
#include <string_view>
#include <unordered_map>

#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/labels.hpp"

namespace exactrank::io {
namespace {

/// How a column's labels lie in the groups. A cell is a label within a group.
struct Nesting {
  Nesting(const Frame& frame, const FrameColumn& column, std::span<const std::uint32_t> groups) {
    std::unordered_map<std::string_view, std::uint64_t> known;
    std::unordered_map<std::uint64_t, std::size_t> sizes;
    std::unordered_map<std::uint32_t, std::uint64_t> latest;
    for (std::size_t row = 0; row < groups.size(); ++row) {
      if (groups[row] >= passed_over) continue;
      ++rows;
      const std::string_view cell = frame.cell(row, column);
      if (is_missing(cell)) continue;
      const auto [entry, fresh] = known.try_emplace(cell, known.size());
      numbered = numbered && (!fresh || (numbered_stem(cell) && !parse_any_number(cell)));
      const bool seen = sizes[entry->second << 32 | groups[row]]++ > 0;
      in_runs = in_runs && (!seen || latest[groups[row]] == entry->second);
      latest[groups[row]] = entry->second;
    }
    labels = known.size();
    cells = sizes.size();
    splits_groups = cells > latest.size();
    for (const auto& [cell, size] : sizes) {
      shared += size > 1 ? size : 0;
      balanced = balanced && size == sizes.begin()->second;
    }
  }

  std::size_t rows = 0;
  std::size_t labels = 0;
  std::size_t cells = 0;
  std::size_t shared = 0;  ///< So many rows have a cell in common with another.
  bool splits_groups = false;
  bool in_runs = true;
  bool balanced = true;
  bool numbered = true;  ///< They are like m1, m2 and m3.
};

bool is_named_like_any(std::initializer_list<Meaning> roles, const FrameColumn& column) {
  return std::ranges::any_of(roles, [&](Meaning role) { return is_named_like(role, column.name); });
}

/// Labels that each lie in one group are subjects, unless a few numbers repeat by chance. Labels
/// that every group has may be reused for its own subjects, if they are laid out as subjects are.
/// Otherwise they are a factor such as sex, which does no harm when it is passed over.
bool could_be_subjects(const Nesting& own, const FrameColumn& column, bool is_long) {
  using enum Meaning;
  if (own.shared == 0 || !own.splits_groups || is_named_like(remark, column.name)) return false;
  const bool named =
      is_named_like_any({block, row_name, replicate}, column) && !is_named_like(value, column.name);
  const bool complete = 10 * (column.values + column.words) >= 9 * own.rows;
  if (own.cells == own.labels && is_long)
    return named || (complete && (!column.numeric() || 4 * own.shared >= 3 * own.rows));
  constexpr std::array strata{"block", "stratum", "strata", "centre", "center", "site"};
  if (is_named_like_any({group, factor, occasion, covariate, event}, column) ||
      std::ranges::count(strata, first_word(column.name)) > 0)
    return false;
  return 10 * own.shared >= 9 * own.rows &&
         (named || (own.labels > 2 && (own.numbered || own.in_runs || own.balanced)));
}

}  // namespace

std::vector<const FrameColumn*> cluster_columns(const Frame& frame, const ReadOptions& options) {
  if (options.cluster.value_or("none") == "none") return {};
  return frame.columns_named("cluster", *options.cluster);
}

void check_no_subjects(const Frame& frame, const std::vector<const FrameColumn*>& spare,
                       std::span<const std::uint32_t> groups, const FrameColumn* group_column,
                       const ReadOptions& options) {
  constexpr std::size_t most_offered = 3;
  if (options.cluster || options.aggregate || options.pattern_only) return;
  std::vector<std::string> titles;
  std::vector<Choice> choices;
  for (const FrameColumn* column : spare) {
    const Nesting own(frame, *column, groups);
    const bool crosses = own.cells > own.labels;
    if (titles.size() == most_offered || (crosses && !options.takes_clusters) ||
        !could_be_subjects(own, *column, group_column != nullptr))
      continue;
    const std::string argument = frame.argument_for(*column);
    const std::string meaning = titles.emplace_back(column->title()) + " names the subjects";
    if (crosses) {
      choices.push_back({meaning + ", and each group has its own",
                         {{"cluster", {argument, frame.argument_for(*group_column)}}}});
    }
    choices.push_back(
        {meaning + (crosses ? ", and each is in several groups" : ""), {{"cluster", {argument}}}});
  }
  if (titles.empty()) return;
  if (!options.takes_clusters) {
    throw Fault(
        "the labels in {} repeat within a treatment, so several rows may be from one subject; use "
        "van-elteren with {}, or if the rows are independent, give {cluster=none}",
        titles.front(), choices.front().options.front());
  }
  choices.push_back({"every row is a subject of its own", {{"cluster", {"none"}}}});
  throw Fault(Message("the labels in {} repeat within a group, and values from one subject are not "
                      "independent; say which is meant:",
                      titles.front()),
              choices);
}

}  // namespace exactrank::io
