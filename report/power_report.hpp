// A study's power, in words and as a picture.
#pragma once

#include <string>

#include "report/results.hpp"

namespace exactrank::report {

/// "14 in each group", "groups of 7 and 9" or "20 pairs".
std::string size_phrase(const StatisticInfo& info, const Design& design);
/// "a shift of 1.2 standard deviations between normal populations" and the like.
std::string effect_phrase(const Power& result, const Scenario& scenario);

/// For a protocol, or an ethics form.
std::string sentence_of(const Power& result, const Scenario& scenario);

/// `labels` name the groups, or are empty.
void report_power(Report& report, const Power& result, const Scenario& scenario,
                  const Lines& labels, const DataAccount& data);

/// The result must have its curve.
std::string power_plot(const Power& result, const Scenario& scenario);

}  // namespace exactrank::report
