// A file of many outcomes. Its cells stay text until an outcome is read, so a faulty cell spoils
// only its own outcome.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/matrix/matrix.hpp"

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

}  // namespace

Matrix::Matrix(File file, std::optional<File> samples, ReadOptions options, const Arrange& arrange)
    : options_(std::move(options)), by_rows_(samples.has_value()) {
  options_.header = options_.header.value_or(true);  // outcomes may be named by numbers
  options_.most_columns = Sheet::most_columns;
  ReadOptions own = options_;
  if (by_rows_) {
    own.where.clear();
    own.skipped_last_rows = own.skipped_last_rows.value_or(0);  // MAX is a gene
  }
  in_file(file.name, [&] {
    contents_ = contents_of(std::move(file.bytes), own, data.notes);
    frame_.emplace(contents_->sheet, own, data.notes);
    if (!by_rows_) find_outcome_columns(Samples(*frame_, options_, arrange, data));
  });
  if (by_rows_)
    in_file(std::string(samples->name), [&] { read_samples_from(std::move(*samples), arrange); });

  std::vector<const FrameColumn*> read_columns;
  for (const std::size_t place : columns_) read_columns.push_back(&frame_->columns[place]);
  in_file(file.name,
          [&] { reader_.emplace(*frame_, read_columns, options_, contents_->has_points); });
  outcomes_.count = by_rows_ ? frame_->rows() : columns_.size();
  outcomes_.samples = data.study;
  outcomes_.read = [this](std::size_t outcome, std::span<double> values) { read(outcome, values); };
  data.description.insert(data.description.begin(),
                          {description_of(file, *contents_, *frame_, reader_->decimal_mark()),
                           fmt::format("A {} for each of {}{}.", by_rows_ ? "row" : "column",
                                       schema::counted(outcomes_.count, "outcome"),
                                       names_ == nullptr ? "" : ", named in " + names_->title())});
}

// A column that is left out by mistake is named in a note, and one that is kept by mistake gets a
// row.
void Matrix::find_outcome_columns(const Samples& samples) {
  std::vector<std::string> left_out;
  std::vector<const FrameColumn*> labels;
  for (const FrameColumn& column : frame_->columns) {
    if (samples.uses(column) || column.fixed) continue;
    const bool words = column.words > column.values;
    const bool leads = columns_.empty();
    const bool describes =
        words ? (leads && (column.index == 0 || &column < samples.group_column)) ||
                    names_samples(column) || is_named_like(Meaning::covariate, column.name) ||
                    is_named_like(Meaning::block, column.name) ||
                    is_named_like(Meaning::remark, column.name)
              : leads && ((column.name.empty() && frame_->header.present) ||
                          names_samples(column) || is_named_like(Meaning::block, column.name));
    if (describes || words || is_named_like(Meaning::replicate, column.name))
      labels.push_back(&column);
    if (describes) {
      left_out.push_back(column.label());
    } else {
      columns_.push_back(&column - frame_->columns.data());
    }
  }
  if (columns_.empty()) throw InvalidInput("there is no column of values beside the labels");
  samples.check_independent(*frame_, labels, options_);
  note_left_out(left_out, "as describing the samples");
  rows_ = samples.rows;
}

void Matrix::read_samples_from(File file, const Arrange& arrange) {
  const ReadOptions plain{.header = true,
                          .keep_case = options_.keep_case,
                          .skipped_last_rows = 0,
                          .where = options_.where};
  const Contents contents = contents_of(std::move(file.bytes), plain, data.notes);
  const Frame sheet(contents.sheet, plain, data.notes);
  data.description.push_back(description_of(file, contents, sheet, '.'));
  const Samples samples(sheet, options_, arrange, data);
  std::vector<const FrameColumn*> spare;
  for (const FrameColumn& column : sheet.columns) {
    if (!samples.uses(column)) spare.push_back(&column);
  }
  samples.check_independent(sheet, spare, options_);
  if (!match_samples_to_rows(sheet, samples)) match_samples(sheet, samples);
}

// This returns false, and does nothing, unless the first sample names a row and no column.
bool Matrix::match_samples_to_rows(const Frame& sheet, const Samples& samples) {
  const FrameColumn& sample_names = column_of_names(sheet, samples);
  const auto name_in = [&](std::size_t row) { return tidy_label(sheet.cell(row, sample_names)); };
  if (samples.rows.empty() ||
      std::ranges::count(frame_->columns, name_in(samples.rows.front()), &FrameColumn::name) > 0)
    return false;
  std::multimap<std::string, std::size_t> by_name;
  for (std::size_t row = 0; row < frame_->rows(); ++row)
    by_name.emplace(tidy_label(frame_->cell(row, frame_->columns.front())), row);
  if (!by_name.contains(name_in(samples.rows.front()))) return false;
  for (const std::size_t row : samples.rows) {
    const std::string name = name_in(row);
    if (by_name.count(name) != 1) {
      throw InvalidInput(fmt::format(
          "line {} has the sample '{}', which must be listed once, and name one row of the matrix",
          sheet.line(row), shortened(name)));
    }
    rows_.push_back(by_name.extract(name).mapped());
  }
  std::vector<std::string> left_out;
  for (const auto& [name, row] : by_name) left_out.push_back(name);
  if (!left_out.empty())
    data.notes.push_back(fmt::format("Left out {} whose samples are not in use: {}.",
                                     schema::counted(left_out.size(), "row"),
                                     quoted_list(left_out)));
  by_rows_ = false;
  for (std::size_t j = 1; j < frame_->columns.size(); ++j) columns_.push_back(j);
  return true;
}

void Matrix::match_samples(const Frame& sheet, const Samples& samples) {
  const std::vector<FrameColumn>& columns = frame_->columns;
  std::multimap<std::string, std::size_t> by_name;
  for (std::size_t j = 0; j < columns.size(); ++j) by_name.emplace(columns[j].name, j);
  const FrameColumn& sample_names = column_of_names(sheet, samples);
  std::vector<char> listed(columns.size());
  for (const std::size_t row : samples.rows) {
    const std::string name = tidy_label(sheet.cell(row, sample_names));
    const std::size_t found = name.empty() ? 0 : by_name.count(name);
    if (found != 1) {
      throw InvalidInput(
          fmt::format("line {} has the sample '{}', but the matrix has {} of that name; it has {}",
                      sheet.line(row), shortened(name),
                      found == 0 ? "no column" : "several columns", frame_->listing()));
    }
    columns_.push_back(by_name.find(name)->second);
    if (listed[columns_.back()]++ != 0)
      throw InvalidInput(fmt::format("the sample '{}' is listed twice", shortened(name)));
  }
  for (std::size_t row = 0; row < sheet.rows(); ++row) {  // those that were not selected
    if (const auto found = by_name.find(tidy_label(sheet.cell(row, sample_names)));
        found != by_name.end())
      listed[found->second] = 1;
  }
  std::vector<std::string> left_out;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (listed[j] != 0) continue;
    if (names_ == nullptr && (j == 0 || columns[j].words > columns[j].values)) {
      names_ = &columns[j];
    } else {
      left_out.push_back(columns[j].name);
    }
  }
  note_left_out(left_out, "as not among the samples");
}

void Matrix::note_left_out(const std::vector<std::string>& titles, std::string_view reason) {
  if (titles.empty()) return;
  data.notes.push_back(fmt::format("Left out {}, {}: {}.", schema::counted(titles.size(), "column"),
                                   reason, quoted_list(titles)));
}

std::string Matrix::name_of(std::size_t outcome) const {
  if (!by_rows_) {
    const FrameColumn& column = frame_->columns[columns_[outcome]];
    return column.label();
  }
  const std::string name = names_ == nullptr ? "" : tidy_label(frame_->cell(outcome, *names_));
  return name.empty() ? fmt::format("line {}", frame_->line(outcome)) : name;
}

Dataset Matrix::one_outcome() const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < outcomes_.count; ++i) names.push_back(name_of(i));
  if (!options_.value && names.size() > 1) {
    throw Fault("the file has {} outcomes: {}. Choose one, as with {}, or test them all with scan",
                names.size(), quoted_list(names), Mention{"value", {names.front()}});
  }
  if (options_.value && std::ranges::count(names, *options_.value) != 1)
    throw Fault("{value} '{}' does not name one outcome; there are {}", *options_.value,
                quoted_list(names));
  const std::size_t outcome =
      options_.value ? std::ranges::find(names, *options_.value) - names.begin() : 0;
  Dataset one = data;
  one.study.outcome.resize(data.study.rows());
  read(outcome, one.study.outcome);
  one.value_title = names[outcome];
  one.categories = options_.levels;
  one.description.push_back(fmt::format("The outcome is '{}'.", shortened(names[outcome])));
  return one;
}

void Matrix::read(std::size_t outcome, std::span<double> values) const {
  ValueReader reader = *reader_;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] =
        reader(by_rows_ ? outcome : rows_[i], frame_->columns[columns_[by_rows_ ? i : outcome]]);
  reader.check_limits();
}

}  // namespace exactrank::io
