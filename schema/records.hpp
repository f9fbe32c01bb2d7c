// The one description of each result, for the command line, Python and R.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schema/node.hpp"

namespace exactrank::schema {

/// What a numerical error is called, by whether it is estimated.
inline constexpr std::array<std::string_view, 2> error_kinds{"bound", "estimate"};

/// Whether the method is about the allocations themselves, and not a continuous law.
bool is_permutation_method(Method method);

/// A field of a tail that says how its p was found.
struct TailField {
  std::string_view key;
  std::string_view heading;  ///< in a table for people; empty if they do without it
};
/// Returns the fields that a table of this method's tails has columns for. `automatic` has them
/// all.
std::vector<TailField> tail_fields(Method method);

Node record_of(const Design& design);
Node record_of(const Tail& tail);
Node record_of(const PValue& tail);
Node record_of(const std::optional<Critical>& critical);
Node record_of(const TableRow& row);
Node record_of(const Distribution& distribution);
Node record_of(const GroupSummary& group);
Node record_of(const TestResult& result);
/// This has what `test_briefly` gives.
Node brief_record_of(const TestResult& result, const std::vector<std::string>& notes);
Node record_of(const Estimates& estimates);
Node record_of(const PowerPoint& point);
Node record_of(const Power& result);
Node record_of(const StatisticInfo& info);

template <class Item>
Node records_of(const std::vector<Item>& items) {
  return list_of(items, [](const Item& item) { return record_of(item); });
}

Node row_of(const Scan& scan, std::size_t outcome);

/// Gives a scan by columns, for Python and R. `method` and `highest` are places, from 0, in the
/// lists `methods` and `labels`. The errors are listed beside the places of the `untested`.
Node columns_of(Scan&& scan);

}  // namespace exactrank::schema
