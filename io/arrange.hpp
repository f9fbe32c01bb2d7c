// What the options ask of the data once they are read.
#pragma once

#include <string_view>

#include "io/dataset.hpp"

namespace exactrank::io {

/// Makes each cell's runs one value. For independent groups, it then pools the blocks.
void aggregate_runs(Dataset& data, Aggregate how);

void drop_incomplete_blocks(Dataset& data);

/// `by_default` names the order in which they were read; `may_sort` lets numbers order them
/// instead.
void order_groups(Dataset& data, std::string_view by_default, bool may_sort,
                  const ReadOptions& options);

}  // namespace exactrank::io
