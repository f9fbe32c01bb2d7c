#include "io/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/labels.hpp"

namespace exactrank::io {
namespace {

/// More distinct words than this are no scale.
constexpr std::size_t most_levels = 12;

bool looks_like_code(double number) {
  const double size = std::abs(number);
  return size == 999 || size == 9999 || size == 99999 || size == 999999 || size == 99 ||
         number == -9;
}

}  // namespace

ValueReader::ValueReader(const Frame& frame, const std::vector<const FrameColumn*>& columns,
                         const ReadOptions& options, bool has_points)
    : frame_(&frame), options_(&options) {
  if (options_->decimal_mark) {
    mark_ = *options_->decimal_mark;
    return;
  }
  DecimalEvidence evidence;
  if (has_points) evidence.add("0.5");
  for (std::size_t row = 0; row < frame_->rows(); ++row) {
    for (const FrameColumn* column : columns) {
      std::string_view cell = frame_->cell(row, *column);
      if (options_->of_times) cell = censored_number(cell).value_or(cell);
      const bool plain = column->numbers == column->values || parse_any_number(cell);
      evidence.add(plain ? cell : parse_measurement(cell).value_or(Measurement()).number);
    }
  }
  mark_ = evidence.mark(frame_->sheet->delimiter());
  either_mark_ = evidence.mixed();
}

// Of two variables, one may be in words and the other in numbers.
bool ValueReader::is_graded(const FrameColumn& column) const {
  return !options_->levels.empty() && !(options_->of_variables && column.numbers > column.words);
}

std::optional<double> ValueReader::parse(std::string_view number) const {
  return either_mark_ ? parse_any_number(number) : parse_number(number, mark_);
}

std::vector<std::string> ValueReader::take_as_labels(const std::vector<const FrameColumn*>& columns,
                                                     Notes& notes) {
  if (std::ranges::all_of(columns, [](const FrameColumn* own) {
        return own->words == 0 && own->numbers == own->values;
      }))
    return {};
  // One column may keep labels that differ only in case, as genotypes do.
  const auto key_of = [&](const std::string& name) {
    return std::pair(folded(name), columns.size() == 1 ? name : "");
  };
  std::map<std::pair<std::string, std::string>, std::pair<std::string, double>> known;
  std::vector<Labels> all;
  for (const FrameColumn* column : columns) {
    for (const std::string& name :
         all.emplace_back(read_labels(*frame_, *column, options_->keep_case, notes)).names) {
      if (frame_->notation.kind(name) != CellKind::missing)
        known.try_emplace(key_of(name), name, 0);
    }
  }
  std::vector<std::string> names;
  for (auto& [key, own] : known) {
    names.push_back(own.first);
    own.second = static_cast<double>(names.size());
  }
  for (std::size_t j = 0; j < columns.size(); ++j) {
    std::vector<double> places;
    for (const std::string& name : all[j].names)
      places.push_back(known.contains(key_of(name)) ? known.at(key_of(name)).second : std::nan(""));
    for (const std::uint32_t label : all[j].of_row)
      labelled_[columns[j]].push_back(label == no_label ? std::nan("") : places[label]);
  }
  return names;
}

double ValueReader::operator()(std::size_t row, const FrameColumn& column) {
  if (!labelled_.empty()) return labelled_.at(&column)[row];
  std::string_view cell = frame_->cell(row, column);
  if (options_->of_times) cell = censored_number(cell).value_or(cell);
  const Notation& notation = frame_->notation;
  if (const std::optional<double> level = is_graded(column) ? notation.level(cell) : std::nullopt) {
    check_order_suffices({*level, row, &column}, options_->aggregate != Aggregate::mean);
    return *level;
  }
  if (notation.is_missing_code(cell)) {
    ++coded_;
    return std::nan("");
  }
  const std::optional<double> number = is_graded(column) ? std::nullopt : parse(cell);
  return number ? measured({*number, row, &column}, {}) : read_unusual({0, row, &column});
}

int ValueReader::count(std::size_t row, const FrameColumn& column) const {
  const double count = parse_number(frame_->cell(row, column), mark_).value_or(-1);
  if (count < 0 || count != std::floor(count))
    throw InvalidInput(place_of({0, row, &column}) +
                       " is not a count, which is a whole number from 0");
  return static_cast<int>(std::min<double>(count, std::numeric_limits<int>::max()));
}

double ValueReader::measured(const Seen& cell, std::string_view unit) {
  if (cell.number != 0 && std::isfinite(cell.number)) check_unit(cell, unit);
  if (cell.number < lowest_.number) lowest_ = cell;
  if (cell.number > highest_.number) highest_ = cell;
  if (looks_like_code(cell.number)) {
    code_ = cell;
  } else {
    largest_size_ = std::max(largest_size_, std::abs(cell.number));
  }
  return cell.number;
}

double ValueReader::read_unusual(const Seen& cell) {
  const std::string_view text = frame_->cell(cell.row, *cell.column);
  if (is_spreadsheet_error(text) && errors_++ == 0) error_ = cell;
  if (is_missing(text)) return std::nan("");
  if (is_graded(*cell.column)) refuse_word(cell);
  if (const std::optional<double> infinity = parse_infinity(text)) {
    check_order_suffices(cell, false);
    return measured({*infinity, cell.row, cell.column}, {});
  }
  if (is_below_unstated_limit(text)) {
    check_order_suffices(cell, false);
    if (belows_++ == 0) below_ = {-HUGE_VAL, cell.row, cell.column};
    return -HUGE_VAL;
  }
  const std::optional<Measurement> own = parse_measurement(text);
  if (!own) refuse_word(cell);
  return read_measurement(cell, *own);
}

double ValueReader::read_measurement(Seen cell, const Measurement& own) {
  using enum Measurement::Bound;
  const std::optional<double> number = parse(own.number);
  if (!number) refuse_word(cell);
  cell.number = *number;
  if (own.has_spread && !spread_) spread_ = cell;
  if (frame_->cell(cell.row, *cell.column).ends_with('*')) {
    if (!options_->starred) {
      throw Fault(
          Message(
              "{} has a star, which Prism writes for an excluded value; say what it means here:",
              place_of(cell)),
          {{"starred values are left out", {{"starred", {"exclude"}}}},
           {"they are used", {{"starred", {"keep"}}}}});
    }
    if (options_->starred == schema::Starred::exclude) {
      ++excluded_;
      return std::nan("");
    }
  }
  if (own.marked && !marked_) marked_ = cell;
  if (own.bound == none) return measured(cell, own.unit);

  check_order_suffices(cell, false);
  if (!own.unit.empty()) check_unit(cell, own.unit);
  cell.inclusive = own.bound == at_most || own.bound == at_least;
  const int side = own.bound == below || own.bound == at_most ? -1 : 1;
  Seen& nearest = side < 0 ? below_ : above_;
  if (side * cell.number < side * nearest.number ||
      (cell.number == nearest.number && cell.inclusive))
    nearest = cell;
  ++(side < 0 ? belows_ : aboves_);
  return side * HUGE_VAL;
}

void ValueReader::check_unit(const Seen& cell, std::string_view unit) {
  if (!first_) {
    first_ = cell;
    unit_ = unit;
  }
  if (unit == unit_) return;
  throw InvalidInput(fmt::format("{} is not written in the same unit as {}; correct one of them",
                                 place_of(cell), place_of(first_)));
}

void ValueReader::check_order_suffices(const Seen& cell, bool can_average) const {
  if (!options_->measures_for.empty()) {
    throw InvalidInput(fmt::format(
        "{} has a rank but no size, and {} needs sizes; use a test of order alone, such as "
        "kruskal-wallis, friedman or sign",
        place_of(cell), options_->measures_for));
  }
  if (options_->aggregate && !can_average)
    throw Fault("{} has a rank but no size, so {aggregate} cannot average it", place_of(cell));
}

void ValueReader::check_limit(const Seen& limit, const Seen& other, int side) const {
  if (!limit || !other) return;
  const double gap = side * (limit.number - other.number);
  if (gap > 0 || (gap == 0 && !limit.inclusive)) return;
  throw InvalidInput(fmt::format(
      "the order of {} and {} is unknown; if they may tie, write every value {} that limit as '{}'",
      place_of(limit), place_of(other), side < 0 ? "below" : "above",
      shortened(frame_->cell(limit.row, *limit.column))));
}

void ValueReader::refuse_word(const Seen& cell) const {
  if (!options_->levels.empty()) {
    const bool has_comma = frame_->cell(cell.row, *cell.column).find(',') != std::string_view::npos;
    throw Fault("{} is not one of the {levels}; add it there{}, or to {missing}", place_of(cell),
                has_comma ? " in double quotes" : "");
  }
  if (const std::string_view text = frame_->cell(cell.row, *cell.column);
      text.ends_with('+') && censored_number(text) && cell.column->numbers > 0) {
    throw Fault(
        "{} is not a number. If it is a censored time, use the test log-rank or gehan; if "
        "the values are grades, list them from the lowest with {levels}",
        place_of(cell));
  }
  std::vector<std::string> words;
  for (std::size_t row = 0;
       !cell.column->numeric() && row < frame_->rows() && words.size() <= most_levels; ++row) {
    const std::string_view own = frame_->cell(row, *cell.column);
    if (!is_missing(own) && std::ranges::count(words, own) == 0) words.emplace_back(own);
  }
  if (!words.empty() && words.size() <= most_levels) {
    throw Fault(
        "{} is not a number. The column has the words {}; if they are grades, list them from the "
        "lowest with {levels}",
        place_of(cell), quoted_list(words));
  }
  throw Fault(
      "{} is not a number. Correct it; if it is below a detection limit, write that as in <5 or "
      "<LOD; only if it is missing, give {}{}",
      place_of(cell), Mention{"missing", {shortened(frame_->cell(cell.row, *cell.column))}},
      Message(cell.row == 0 ? " ({skip} passes over lines above the header)" : ""));
}

std::string ValueReader::place_of(const Seen& cell) const {
  return fmt::format("line {}, {}: '{}'", frame_->line(cell.row), cell.column->title(),
                     shortened(frame_->cell(cell.row, *cell.column)));
}

std::string with_unit(const std::string& title, const FrameColumn& column,
                      const ValueReader& values) {
  std::string unit =
      column.unit.empty() || column.unit == "-" ? std::string(values.unit()) : column.unit;
  if (unit.empty()) return title;
  if (!unit.starts_with('(') && !unit.starts_with('[')) unit = "(" + unit + ")";
  return (title.empty() ? "Value" : title) + " " + unit;
}

void ValueReader::check_limits() const {
  check_limit(below_, lowest_, -1);
  check_limit(above_, highest_, 1);
  check_limit(below_, above_, -1);
}

void ValueReader::finish(Notes& notes) const {
  check_limits();
  const auto note = [&notes](bool wanted, const auto& words) {
    if (wanted) notes.push_back(words());
  };
  const auto text = [this](const Seen& cell) {
    return shortened(frame_->cell(cell.row, *cell.column));
  };
  note(belows_ > 0, [&] {
    return fmt::format("{} value(s) such as '{}' tie at the bottom, and show as -inf in summaries.",
                       belows_, text(below_));
  });
  note(aboves_ > 0, [&] {
    return fmt::format("{} value(s) such as '{}' tie at the top, and show as inf in summaries.",
                       aboves_, text(above_));
  });
  note(!unit_.empty(),
       [&] { return fmt::format("The values share the unit '{}'.", shortened(unit_)); });
  note(static_cast<bool>(spread_), [&] {
    return fmt::format("Of cells such as '{}', only the first number was used.", text(spread_));
  });
  note(static_cast<bool>(marked_),
       [&] { return fmt::format("The marks in cells such as '{}' were ignored.", text(marked_)); });
  note(excluded_ > 0,
       [&] { return fmt::format("{} starred value(s) were taken as missing.", excluded_); });
  note(errors_ > 0, [&] {
    return fmt::format("{} spreadsheet error(s) were taken as missing, the first at {}.", errors_,
                       place_of(error_));
  });
  note(!options_->missing.empty(),
       [&] { return Message("{} cell(s) had a code of {missing}.", coded_); });
  note(code_ && std::abs(code_.number) > 5 * largest_size_ && largest_size_ > 0, [&] {
    return Message("The value at {} was used; if it stands for a missing one, give {}.",
                   place_of(code_), Mention{"missing", {text(code_)}});
  });
}

}  // namespace exactrank::io
