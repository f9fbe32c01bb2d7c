// Markers, in time that follows the values that are not 0.
#pragma once

#include "exactrank/scan.hpp"

namespace exactrank::analysis {

/// Fills in the fold changes and the shares expressed, of a scan that has all its rows. With
/// `tests`, it fills in Mann and Whitney's tests too, from one ranking of each outcome.
void add_markers(Scan& scan, const Outcomes& outcomes, const ScanOptions& options, bool tests);

/// Returns about how many values must be read for each outcome.
double stored_in_each(const Outcomes& outcomes);

}  // namespace exactrank::analysis
