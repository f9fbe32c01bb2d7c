// Designs, tails and probabilities in words, with no more digits than their errors support.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/exactrank.hpp"
#include "report/report.hpp"

namespace exactrank::report {

std::string duration_phrase(double seconds);

std::string design_phrase(const StatisticInfo& info, const Design& design);
/// Returns what this statistic's blocks are called in a heading.
std::string blocks_heading(const StatisticInfo& info);

/// Columns for a tail's keys after `p`, for CSV alone.
std::vector<Column> with_tail_columns(std::vector<Column> columns);

std::string method_phrase(Method method, const Options& options);

/// "0.0417 (exact)" and the like; with `details`, "0.0417 (exact: 1 of 24 allocations)".
std::string tail_phrase(const Tail& tail, bool details);
/// The same after "=", unless it is only a bound and begins with "<".
std::string equals_tail(const Tail& tail, bool details);

/// "−1 to 2", "at least 2" or "unbounded", with the ends written by `number`.
std::string range_phrase(double low, double high,
                         const std::function<std::string(double)>& number = rounded_number);
/// "95.7%", never rounded up.
std::string percent_text(double share);
/// "The intervals hold together with 95.7% confidence."
std::string coverage_phrase(const Coverage& coverage);
/// "a, b and c"
std::string list_phrase(const std::vector<std::string>& items,
                        std::string_view conjunction = "and");

/// "1, 2.5 and 4"
std::string numbers_phrase(const std::vector<double>& numbers, const char* format = "{:.4g}");

/// "0.05", or "1/3" where no decimal is exact.
std::string alpha_text(const Rational& alpha);

/// `lower` and `upper` say which tails the table has.
std::string rejection_rule(const StatisticInfo& info, bool one_sided, bool lower = false,
                           bool upper = true);

/// `log10_p` gives a p that has underflowed.
std::string rounded_probability(double p, double log10_p = 0);

/// The p of a record that has a tail's keys. A simulation with no hits gives "< bound".
std::string probability_text(const Json& tail);
/// "= 0.021" or "< 0.001", as a paper gives it: to two digits, or as many more as show which side
/// of alpha it is on.
std::string paper_p(const Tail& tail, const Rational& alpha);
/// The ends of a simulated tail's interval.
std::pair<std::string, std::string> interval_text(const Json& tail);

}  // namespace exactrank::report
