// Probabilities as people see them: with no more digits than their errors support.
#pragma once

#include <string>
#include <utility>

#include "report/json.hpp"

namespace exactrank::report {

/// `log10_p` gives a p that has underflowed.
std::string rounded_probability(double p, double log10_p = 0);

/// The p of a record that has a tail's keys. A simulation with no hits gives "< bound".
std::string probability_text(const Json& tail);
/// The ends of a simulated tail's interval.
std::pair<std::string, std::string> interval_text(const Json& tail);

}  // namespace exactrank::report
