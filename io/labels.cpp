#include "io/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"

namespace exactrank::io {
namespace {

/// Returns a label for each pair of labels that some row has.
Labels crossed(const Labels& first, const Labels& second) {
  Labels both;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> known;
  for (std::size_t row = 0; row < first.of_row.size(); ++row) {
    const std::pair pair{first.of_row[row], second.of_row[row]};
    if (pair.first == no_label || pair.second == no_label) {
      both.of_row.push_back(no_label);
      continue;
    }
    const auto [found, fresh] = known.try_emplace(pair, both.names.size());
    if (fresh) both.names.push_back(first.names[pair.first] + ", " + second.names[pair.second]);
    both.of_row.push_back(found->second);
  }
  return both;
}

}  // namespace

Labels read_labels(const Frame& frame, const FrameColumn& column, bool keep_case, Notes& notes) {
  Labels labels;
  std::unordered_map<std::string, std::uint32_t> by_key;
  std::string merged;
  const auto index_of = [&](std::string_view cell) {
    const std::string name = tidy_label(cell);
    const auto [entry, fresh] =
        by_key.try_emplace(keep_case ? name : folded(name), labels.names.size());
    if (fresh) labels.names.push_back(name);
    if (merged.empty() && labels.names[entry->second] != name) {
      merged =
          fmt::format("'{}' and '{}'", shortened(labels.names[entry->second]), shortened(name));
    }
    return entry->second;
  };
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const std::string_view cell = frame.cell(row, column);
    const bool marked_missing = (cell == "NA" || cell == "NaN" || cell == "n/a" || cell == "N/A" ||
                                 is_spreadsheet_error(cell)) &&
                                !frame.quoted(row, column);
    labels.of_row.push_back(cell.empty() || marked_missing ? no_label
                            : row > 0 && cell == frame.cell(row - 1, column) &&
                                    labels.of_row.back() != no_label
                                ? labels.of_row.back()
                                : index_of(cell));
  }
  if (!merged.empty() && labels.names.size() == 1) return read_labels(frame, column, true, notes);
  for (const std::string& name : labels.names) {
    const std::string bare = name.substr(0, name.find_last_not_of(".,;:") + 1);
    if (bare == name || !by_key.contains(keep_case ? bare : folded(bare))) continue;
    notes.push_back(fmt::format(
        "The labels '{}' and '{}' were taken as different; check that neither is mistyped.",
        shortened(bare), shortened(name)));
    break;
  }
  if (merged.empty()) return labels;
  notes.emplace_back(
      "Labels that differ only in case, such as {}, were taken as one; {keep_case} keeps them "
      "apart.",
      merged);
  return labels;
}

Labels read_labels(const Frame& frame, const std::vector<const FrameColumn*>& columns,
                   bool keep_case, Notes& notes) {
  Labels all;
  for (const FrameColumn* column : columns) {
    Labels own = read_labels(frame, *column, keep_case, notes);
    all = column == columns.front() ? std::move(own) : crossed(all, own);
  }
  return all;
}

void keep_labels(Labels& labels, const std::vector<std::uint32_t>& kept) {
  std::vector<std::uint32_t> places(labels.names.size(), passed_over);
  std::vector<std::string> names;
  for (const std::uint32_t old : kept) {
    places[old] = static_cast<std::uint32_t>(names.size());
    names.push_back(std::move(labels.names[old]));
  }
  labels.names = std::move(names);
  for (std::uint32_t& place : labels.of_row) place = place < places.size() ? places[place] : place;
}

Labels selected(Labels all, const std::vector<std::string>& select, const std::string& option) {
  std::vector<std::uint32_t> kept;
  for (const std::string& label : select) {
    kept.push_back(find_label(all.names, option, label));
    if (std::ranges::count(kept, kept.back()) > 1)
      throw Fault("{} names '{}' twice", Mention{option}, label);
  }
  if (!select.empty()) keep_labels(all, kept);
  return all;
}

std::size_t find_label(const std::vector<std::string>& labels, const std::string& option,
                       const std::string& label) {
  auto found = std::ranges::find(labels, tidy_label(label));
  if (found == labels.end()) found = std::ranges::find(labels, folded(label), folded);
  if (const std::optional<double> number = parse_any_number(label); number && found == labels.end())
    found = std::ranges::find(labels, number, parse_any_number);
  if (found != labels.end()) return found - labels.begin();
  throw Fault("{} names '{}', but the groups are {}", Mention{option}, label, quoted_list(labels));
}

}  // namespace exactrank::io
