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
  bool each_against_control = false;
  bool log1p = false;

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
            each_against_rest,
            each_against_control,
            log1p};
  }
};

/// Options are listed under these headings. Those of `file` say how to read one, and those of
/// `data` apply to a study from anywhere.
enum class Section { design, file, data, analysis, work, output };

enum class Type {
  flag,
  text,
  number,
  whole,
  choice,
  file,      ///< It names a file to read.
  labels,    ///< It is a list of texts.
  numbers,   ///< It is a list of numbers.
  rows,      ///< It is a list of lists of numbers.
  repeated,  ///< It is a text that may be given several times.
};

/// What an option takes.
struct Form {
  Type type = Type::flag;
  std::string_view example{};  ///< Help shows this in place of the value.
  std::vector<std::string_view> choices{};
  std::vector<std::string_view> synonyms{};  ///< Each stands for the choice at its own place.
};

/// An option's value, with the form that it must have.
struct Given : Argument {
  const Form& form;

  /// Returns the place of the value among the choices.
  [[nodiscard]] std::size_t place() const;
};

struct Option {
  std::string_view name;  ///< The command line has hyphens for its underscores.
  unsigned commands;      ///< A bit is set for each command that takes it.
  Form form;
  std::string help;  ///< It is empty if only programs give the option.
  /// This is null for the options of designs and of output, which `api/` reads by name.
  void (*read)(const Given&, Settings&) = nullptr;
  Section section{};
};

const std::vector<Option>& options_of(std::string_view command);

std::string_view name_of(Type type);
std::string_view name_of(Section section);

}  // namespace exactrank::schema
