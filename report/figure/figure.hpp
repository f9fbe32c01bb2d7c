// The data themselves, with the result above them, at the width of one column of a journal.
#pragma once

#include <string>

#include "exactrank/estimate.hpp"
#include "io/dataset.hpp"

namespace exactrank::report {

/// Throws `InvalidInput` unless every value can lie on a logarithmic axis.
void check_log_axis(const io::Dataset& data);

std::string figure_of(const StatisticInfo& info, const TestResult& result, const io::Dataset& data,
                      bool log_axis);
std::string figure_of(const Estimates& result, const io::Dataset& data, bool log_axis);

}  // namespace exactrank::report
