// What people usually call a column or a row of each kind.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank::io {

enum class Meaning {
  value,
  group,
  factor,    ///< often the groups, and sometimes the blocks
  occasion,  ///< a time, which is often the treatment
  block,
  row_name,
  replicate,
  control,
  covariate,  ///< a fact about the subject
  count,
  remark,
  event,
  unit,
};

/// Units in brackets, and endings such as "_id" and " name", are ignored.
bool is_named_like(Meaning role, std::string_view name);

/// "Max" and "Best" may be a judge's name, and "Average_Rank" cannot.
enum class SummaryName { no, perhaps, surely };
SummaryName summary_name(std::string_view name);

/// Whether these categories plainly rise: as a usual scale does, or by the numbers in their names.
bool has_evident_order(const std::vector<std::string>& categories);

/// In lower case: "plot" for "Plot A", "plot_2" and "PlotNorth".
std::string first_word(std::string_view name);

/// The part before the number, in lower case: "rep" for "Rep 3", and "" for "3".
std::optional<std::string> numbered_stem(std::string_view name);

}  // namespace exactrank::io
