// The rows of a scan, and the adjustment of their p-values.
#pragma once

#include <array>
#include <cstddef>

#include "exactrank/scan.hpp"

namespace exactrank::analysis {

inline constexpr std::array scan_numbers{
    &Scan::value,        &Scan::p,          &Scan::log10_p,          &Scan::relative_error,
    &Scan::asymptotic_p, &Scan::adjusted_p, &Scan::log10_adjusted_p, &Scan::effect};

/// Gives a scan that has its labels so many rows, with nothing in them.
void make_rows(Scan& scan, std::size_t count);
void store_tail(Scan& scan, std::size_t outcome, Tail tail);

/// Fills in the adjusted p of each row that was tested. Each group that is singled out is adjusted
/// by itself.
void adjust_outcomes(Scan& scan, ScanAdjustment adjustment);

}  // namespace exactrank::analysis
