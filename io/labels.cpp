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

Labels selected(Labels all, const std::vector<std::string>& select, const std::string& option) {
  if (select.empty()) return all;
  Labels kept;
  std::vector<std::uint32_t> places(all.names.size(), passed_over);
  for (const std::string& label : select) {
    const std::size_t old = find_label(all.names, option, label);
    if (places[old] != passed_over) throw Fault("{} names '{}' twice", Mention{option}, label);
    places[old] = static_cast<std::uint32_t>(kept.names.size());
    kept.names.push_back(all.names[old]);
  }
  for (const std::uint32_t old : all.of_row)
    kept.of_row.push_back(old >= passed_over ? old : places[old]);
  return kept;
}

std::size_t find_label(const std::vector<std::string>& labels, const std::string& option,
                       const std::string& label) {
  auto found = std::ranges::find(labels, tidy_label(label));
  if (found == labels.end()) found = std::ranges::find(labels, folded(label), folded);
  if (found != labels.end()) return found - labels.begin();
  throw Fault("{} names '{}', but the groups are {}", Mention{option}, label, quoted_list(labels));
}

}  // namespace exactrank::io
