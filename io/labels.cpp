#include "io/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"

namespace exactrank::io {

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
  if (found != labels.end()) return found - labels.begin();
  throw Fault("{} names '{}', but the groups are {}", Mention{option}, label, quoted_list(labels));
}

}  // namespace exactrank::io
