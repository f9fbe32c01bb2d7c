#pragma once

#include "cli/output/report.hpp"
#include "exactrank/exactrank.hpp"

namespace exactrank::cli {

/// The hypothesis, the statistic, its p-value, the pairs and the decision.
void report_test(Report& report, const StatisticInfo& info, const TestResult& result);

}  // namespace exactrank::cli
