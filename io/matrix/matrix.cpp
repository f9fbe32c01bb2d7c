// What every kind of matrix shares: its sheet of samples, and the choice of one outcome.
#include "io/matrix/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

const FrameColumn& column_of_names(const Frame& frame, const Samples& samples) {
  if (const FrameColumn* plain = frame.find_column("sample")) return *plain;
  const auto is_free = [&samples](const FrameColumn& column) { return !samples.uses(column); };
  auto found = std::ranges::find_if(frame.columns, [&](const FrameColumn& column) {
    return is_free(column) && names_samples(column);
  });
  if (found == frame.columns.end()) found = frame.columns.begin();
  if (!is_free(*found))
    throw InvalidInput("it needs a column 'sample', with the names of the matrix's columns");
  return *found;
}

ReadOptions for_sheet(const ReadOptions& options) {
  return {.header = true,
          .keep_case = options.keep_case,
          .skipped_last_rows = 0,
          .where = options.where};
}

}  // namespace

SampleSheet::SampleSheet(File file, const ReadOptions& options, const Arrange& arrange,
                         Dataset& data)
    : contents(contents_of(std::move(file.bytes), for_sheet(options), data.notes)),
      frame(contents.sheet, for_sheet(options), data.notes),
      samples(frame, options, arrange, data),
      names_column(&column_of_names(frame, samples)) {
  data.description.insert(data.description.begin(), description_of(file, contents, frame, '.'));
  std::vector<const FrameColumn*> spare;
  for (const FrameColumn& column : frame.columns) {
    if (!samples.uses(column)) spare.push_back(&column);
  }
  samples.check_independent(frame, spare, options);
}

std::string SampleSheet::name_in(std::size_t row) const {
  return tidy_label(frame.cell(row, *names_column));
}

std::vector<std::size_t> SampleSheet::places_among(const std::vector<std::string>& names,
                                                   const std::string& thing, Notes& notes) const {
  std::unordered_multimap<std::string_view, std::size_t> by_name;
  for (std::size_t place = 0; place < names.size(); ++place) by_name.emplace(names[place], place);
  std::vector<std::size_t> places;
  for (const std::size_t row : samples.rows) {
    const std::string name = name_in(row);
    if (by_name.count(name) != 1) {
      throw InvalidInput(fmt::format(
          "line {} has the sample '{}', which must be listed once, and name one {} of the matrix",
          frame.line(row), shortened(name), thing));
    }
    places.push_back(by_name.extract(name).mapped());
  }
  std::vector<std::string> left_out;
  for (const std::string& name : names) {
    if (by_name.contains(name)) left_out.push_back(name);
  }
  if (!left_out.empty())
    notes.push_back(fmt::format("Left out {} whose samples are not in use: {}.",
                                schema::counted(left_out.size(), thing), quoted_list(left_out)));
  return places;
}

Dataset Matrix::one_outcome(const ReadOptions& options) const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < outcomes_.count; ++i) names.push_back(name_of(i));
  if (!options.value && names.size() > 1) {
    throw Fault("the file has {} outcomes: {}. Choose one, as with {}, or test them all with scan",
                names.size(), quoted_list(names), Mention{"value", {names.front()}});
  }
  if (options.value && std::ranges::count(names, *options.value) != 1)
    throw Fault("{value} '{}' does not name one outcome; there are {}", *options.value,
                quoted_list(names));
  const std::size_t outcome =
      options.value ? std::ranges::find(names, *options.value) - names.begin() : 0;
  Dataset one = data;
  one.study.outcome.resize(data.study.rows());
  outcomes_.read(outcome, one.study.outcome);
  one.value_title = names[outcome];
  one.categories = options.levels;
  one.description.push_back(fmt::format("The outcome is '{}'.", shortened(names[outcome])));
  return one;
}

}  // namespace exactrank::io
