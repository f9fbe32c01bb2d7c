// The one description of each option of the library's calls, for the command line, Python and R.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "schema/argument.hpp"

namespace exactrank::schema {

/// All that options can set.
struct Settings : TestOptions {
  std::vector<Rational> contrast{};
  ScanAdjustment scan_adjust = ScanAdjustment::benjamini_hochberg;

  [[nodiscard]] EstimateOptions for_estimate() const {
    return {static_cast<const Options&>(*this), alpha, contrast, digits, labels};
  }
  [[nodiscard]] ScanOptions for_scan() const {
    return {static_cast<const Options&>(*this),
            alternative,
            peak,
            scan_adjust,
            digits,
            labels,
            two_sided,
            zeros};
  }
};

/// The calls that take an option, as bits.
namespace scope {
inline constexpr unsigned test = 1, estimate = 2, scan = 4, design = 8;
inline constexpr unsigned data = test | estimate | scan;
inline constexpr unsigned all = data | design;
}  // namespace scope

struct Option {
  std::string_view name;  ///< the command line has hyphens for its underscores
  unsigned scope;
  std::string_view placeholder;  ///< with commas if the option takes a list; empty for a flag
  std::string help;
  void (*read)(const Argument&, Settings&);
};

/// `call` is test, estimate, scan, or any other.
std::vector<Option> options_of(std::string_view call);

}  // namespace exactrank::schema
