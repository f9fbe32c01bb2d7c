// The one description of each option of each command, for every front end.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "schema/argument.hpp"
#include "schema/read_options.hpp"

namespace exactrank::schema {

/// The names of the values of `ScanAdjustment`.
inline constexpr std::array<std::string_view, 5> scan_adjustments{"bh", "by", "holm", "bonferroni",
                                                                  "none"};

/// All that options can set.
struct Settings : TestOptions {
  ReadOptions reading{};
  std::vector<Rational> contrast{};
  ScanAdjustment scan_adjust = ScanAdjustment::benjamini_hochberg;
  bool each_against_rest = false;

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
            zeros,
            each_against_rest};
  }
};

/// The headings under which options are listed. Those of `data` say how to read a file.
enum class Section { design, data, analysis, work, output };

struct Option {
  std::string_view name;  ///< The command line has hyphens for its underscores.
  unsigned commands;      ///< A bit is set for each command that takes it.
  std::string_view
      placeholder;   ///< It has commas if the option takes a list, and is empty for a flag.
  std::string help;  ///< It is empty if only programs give the option.
  /// This is null for the options of designs and of output, which `api/` reads by name.
  void (*read)(const Argument&, Settings&) = nullptr;
  Section section{};
};

std::vector<Option> options_of(std::string_view command);

}  // namespace exactrank::schema
