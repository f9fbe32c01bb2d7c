// Reading the data for `test` and `estimate`, and echoing what was read.
#pragma once

#include <string>
#include <vector>

#include "cli/commands/invocation.hpp"
#include "cli/input/dataset.hpp"

namespace exactrank::cli {

/// `effects` has one for each group, or is empty.
void report_data(Invocation& call, const Dataset& data, const std::vector<GroupSummary>& groups,
                 bool with_ranks, const std::vector<double>& effects = {});

/// Ends the report with the reader's notes and the library's, in JSON and on standard error.
void finish_with_notes(Invocation& call, const Dataset& data,
                       const std::vector<std::string>& notes);

}  // namespace exactrank::cli
