// Adjusting a scan's p-values for their number.
#pragma once

#include "exactrank/scan.hpp"

namespace exactrank::analysis {

/// Fills in the adjusted p of each outcome that was tested, and its logarithm.
void adjust_outcomes(Scan& scan, ScanAdjustment adjustment);

}  // namespace exactrank::analysis
