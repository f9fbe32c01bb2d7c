// A file of many outcomes. Its cells stay text until an outcome is read, so a faulty cell spoils
// only its own outcome.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/matrix/matrix.hpp"

namespace exactrank::io {
namespace {

class TextMatrix final : public Matrix {
 public:
  TextMatrix(File file, std::optional<File> samples, ReadOptions options, const Arrange& arrange);

  [[nodiscard]] std::string name_of(std::size_t outcome) const override;

 private:
  void read_samples_from(File file, const Arrange& arrange);
  void find_outcome_columns(const Samples& samples);
  void match_samples(const SampleSheet& sheet);
  void note_left_out(const std::vector<std::string>& titles, std::string_view reason);
  void read(std::size_t outcome, std::span<double> values) const;

  ReadOptions options_;
  bool by_rows_;
  std::optional<Contents> contents_;
  std::optional<Frame> frame_;
  std::optional<ValueReader> reader_;  ///< that has read nothing, and is copied for each outcome
  std::vector<std::size_t> columns_;   ///< of the frame: the samples', or the outcomes'
  std::vector<std::size_t> rows_;      ///< the samples', if those are rows
  const FrameColumn* names_ = nullptr;
};

TextMatrix::TextMatrix(File file, std::optional<File> samples, ReadOptions options,
                       const Arrange& arrange)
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
void TextMatrix::find_outcome_columns(const Samples& samples) {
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

// The samples name rows only if the first of them names a row and no column.
void TextMatrix::read_samples_from(File file, const Arrange& arrange) {
  const SampleSheet sheet(std::move(file), options_, arrange, data);
  const std::string first =
      sheet.samples.rows.empty() ? "" : sheet.name_in(sheet.samples.rows.front());
  if (first.empty() || std::ranges::count(frame_->columns, first, &FrameColumn::name) > 0)
    return match_samples(sheet);
  std::vector<std::string> names;
  for (std::size_t row = 0; row < frame_->rows(); ++row)
    names.push_back(tidy_label(frame_->cell(row, frame_->columns.front())));
  if (std::ranges::count(names, first) == 0) return match_samples(sheet);
  rows_ = sheet.places_among(names, "row", data.notes);
  by_rows_ = false;
  for (std::size_t j = 1; j < frame_->columns.size(); ++j) columns_.push_back(j);
}

void TextMatrix::match_samples(const SampleSheet& sheet) {
  const std::vector<FrameColumn>& columns = frame_->columns;
  std::multimap<std::string, std::size_t> by_name;
  for (std::size_t j = 0; j < columns.size(); ++j) by_name.emplace(columns[j].name, j);

  std::vector<char> listed(columns.size());
  for (const std::size_t row : sheet.samples.rows) {
    const std::string name = sheet.name_in(row);
    const std::size_t found = name.empty() ? 0 : by_name.count(name);
    if (found != 1) {
      throw InvalidInput(
          fmt::format("line {} has the sample '{}', but the matrix has {} of that name; it has {}",
                      sheet.frame.line(row), shortened(name),
                      found == 0 ? "no column" : "several columns", frame_->listing()));
    }
    columns_.push_back(by_name.find(name)->second);
    if (listed[columns_.back()]++ != 0)
      throw InvalidInput(fmt::format("the sample '{}' is listed twice", shortened(name)));
  }
  for (std::size_t row = 0; row < sheet.frame.rows(); ++row) {  // those that were not selected
    if (const auto found = by_name.find(sheet.name_in(row)); found != by_name.end())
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

void TextMatrix::note_left_out(const std::vector<std::string>& titles, std::string_view reason) {
  if (titles.empty()) return;
  data.notes.push_back(fmt::format("Left out {}, {}: {}.", schema::counted(titles.size(), "column"),
                                   reason, quoted_list(titles)));
}

std::string TextMatrix::name_of(std::size_t outcome) const {
  if (!by_rows_) {
    const FrameColumn& column = frame_->columns[columns_[outcome]];
    return column.label();
  }
  const std::string name = names_ == nullptr ? "" : tidy_label(frame_->cell(outcome, *names_));
  return name.empty() ? fmt::format("line {}", frame_->line(outcome)) : name;
}

void TextMatrix::read(std::size_t outcome, std::span<double> values) const {
  ValueReader reader = *reader_;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] =
        reader(by_rows_ ? outcome : rows_[i], frame_->columns[columns_[by_rows_ ? i : outcome]]);
  reader.check_limits();
}

}  // namespace

std::unique_ptr<Matrix> text_matrix(File file, std::optional<File> samples, ReadOptions options,
                                    const Arrange& arrange) {
  return std::make_unique<TextMatrix>(std::move(file), std::move(samples), std::move(options),
                                      arrange);
}

}  // namespace exactrank::io
