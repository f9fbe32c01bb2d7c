// Designs, tails and probabilities in words, with no more digits than their errors support.
#pragma once

#include <string>
#include <utility>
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

/// `log10_p` gives a p that has underflowed.
std::string rounded_probability(double p, double log10_p = 0);

/// The p of a record that has a tail's keys. A simulation with no hits gives "< bound".
std::string probability_text(const Json& tail);
/// The ends of a simulated tail's interval.
std::pair<std::string, std::string> interval_text(const Json& tail);

}  // namespace exactrank::report
