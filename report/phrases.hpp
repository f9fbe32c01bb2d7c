// Designs and tails in words.
#pragma once

#include <string>
#include <vector>

#include "exactrank/exactrank.hpp"
#include "report/report.hpp"

namespace exactrank::report {

std::string duration_phrase(double seconds);

std::string design_phrase(const Design& design);

/// Columns for a tail's keys after `p`, for CSV alone.
std::vector<Column> with_tail_columns(std::vector<Column> columns);

std::string method_phrase(Method method, const Options& options);

/// "0.0417 (exact: 1 of 24 allocations)" and the like.
std::string tail_phrase(const Tail& tail);
/// The same after "=", unless it is only a bound and begins with "<".
std::string equals_tail(const Tail& tail);

/// "0.05", or "1/3" where no decimal is exact.
std::string alpha_text(const Rational& alpha);

std::string rejection_rule(const StatisticInfo& info, bool one_sided);

}  // namespace exactrank::report
