// The data themselves, with the result above them, at the width of one column of a journal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "exactrank/estimate.hpp"
#include "io/dataset.hpp"
#include "report/figure/sheet.hpp"

namespace exactrank::report {

namespace figure {

/// Returns each group's values, ascending. `drops_lone` leaves out the blocks that hold a single
/// value, as some tests do.
std::vector<std::vector<Mark>> marks_of(const Study& study, bool drops_lone = false);

Extent extent_of(const Content& content, bool logarithmic);

/// Makes an axis's title from a column's name, or nothing if that is the `empty_word`.
std::string title_from(const std::string& name, std::string_view empty_word);

/// Returns "= 0.02" or "< 0.001".
std::string short_p(const Tail& tail, const Rational& alpha);

/// Returns the end of a caption: the method, after the words `lead` and the p if there are any.
std::string outcome_of(const TestResult& result, const std::string& lead = "p");

/// Draws the groups' values as dots, or their grades as bars.
std::string draw(Content content, const io::Dataset& data, bool log_axis, const std::string& key);

}  // namespace figure

/// Throws `InvalidInput` unless every value can lie on a logarithmic axis.
void check_log_axis(const Study& study);

std::string figure_of(const Estimates& result, const io::Dataset& data, bool log_axis);

}  // namespace exactrank::report
