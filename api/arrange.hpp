// What the options ask of a study's rows. Data from a file and data from a program pass through
// here alike, so no front end selects, orders or drops anything itself.
#pragma once

#include <cstddef>
#include <vector>

#include "api/call.hpp"

namespace exactrank::api {

/// Selects and orders the groups, and drops the rows that lack a label. Returns the rows that it
/// kept. `order_matters` says that the result would change with the groups' order.
std::vector<std::size_t> arrange(Call& call, io::Dataset& data, bool order_matters);

/// In a table of counts, headings that are numbers are the values. For a correlation, the rows are
/// the other variable.
void value_categories(io::Dataset& data, const StatisticInfo& info);

/// Aggregates runs and drops the blocks that have holes, if the options ask for that.
void condense(const schema::ReadOptions& options, const StatisticInfo& info, io::Dataset& data);

/// Repeats each row as its count says.
void write_out_counts(Study& study);

/// Returns the number of observations in each cell, without the missing values.
Design::Cells cell_sizes(const Study& study);

}  // namespace exactrank::api
