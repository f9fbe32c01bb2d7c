// A summary is known by its label, or by its numbers, which need no language.
#include <fmt/format.h>

#include <array>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <span>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/margins.hpp"

namespace exactrank::io {
namespace {

constexpr std::size_t most_footer_rows = 12;
/// Tables with summaries are made for people to read.
constexpr std::size_t most_summed_cells = 200'000;
/// A row of data must be less likely than this to match a summary in all its columns.
constexpr double coincidence = 1e-3;

/// Half a unit in its last place.
double rounding_of(std::string_view number) {
  const std::size_t mark = number.find_last_of(".,");
  return mark == std::string_view::npos ? 0.5 : 0.5 * std::pow(0.1, number.size() - mark - 1);
}

class Foot {
 public:
  Foot(const Sheet& sheet, std::size_t first, std::size_t end, const Notation& notation)
      : sheet_(&sheet), notation_(&notation), first_(first), end_(end) {}

  /// The first row of the summaries; or the end.
  [[nodiscard]] std::size_t first_summary() const {
    std::size_t found = end_;
    bool sure = false;
    bool in_run = true;
    for (std::size_t row = end_; row-- > first_ + 2 && row + most_footer_rows >= end_;) {
      const SummaryName name = is_repeated(row) ? SummaryName::no : summary_name(label(row));
      in_run &= name != SummaryName::no;
      const bool summary =
          (name == SummaryName::surely && (in_run || row + 3 >= end_) && !is_grade(row)) ||
          (!is_repeated(row) && (adds_up(row) || has_mean_ranks(row)));
      // In a run of such names, one that is sure vouches for the others.
      const bool breaks_series = in_run && name == SummaryName::perhaps && follows_series(row);
      sure |= summary || breaks_series;
      if (summary || (name != SummaryName::no && (in_run || found == row + 1))) found = row;
    }
    return sure ? found : end_;
  }

  /// A row above the foot that has a summary's name; or the end.
  [[nodiscard]] std::size_t stray_summary() const {
    for (std::size_t row = first_;
         row < end_ && (end_ - first_) * (end_ - first_) < 5 * most_summed_cells; ++row) {
      if (summary_name(label(row)) == SummaryName::surely && !is_grade(row) && !is_repeated(row) &&
          end_ > first_ + 3)
        return row;
    }
    return end_;
  }

  [[nodiscard]] std::string_view label(std::size_t row) const {
    const std::size_t column = label_column(row);
    return column < sheet_->width(row) ? sheet_->cell(row, column) : "";
  }

 private:
  [[nodiscard]] std::size_t label_column(std::size_t row) const {
    std::size_t column = 0;
    while (column < sheet_->width(row) && sheet_->cell(row, column).empty()) ++column;
    return notation_->kind(sheet_->cell(row, column)) == CellKind::word ? column
                                                                        : sheet_->width(row);
  }

  /// Then it is a group's label.
  [[nodiscard]] bool is_repeated(std::size_t row) const {
    const std::size_t column = label_column(row);
    const std::string_view own = label(row);
    for (std::size_t other = end_; !own.empty() && other-- > first_;) {
      if (other != row && sheet_->cell(other, column) == own) return true;
    }
    return false;
  }

  /// As in "low, average, high".
  [[nodiscard]] bool is_grade(std::size_t row) const {
    return row + 1 < end_ && folded(label(row)) == "average" &&
           summary_name(label(row + 1)) == SummaryName::no;
  }

  /// Whether its k numbers lie from 1 to k and sum as ranks do.
  [[nodiscard]] bool could_be_ranks(std::size_t row) const {
    std::vector<double> ranks;
    double slack = 1e-9;
    for (std::size_t column = 0; column < sheet_->width(row); ++column) {
      const std::optional<double> rank = parse_any_number(sheet_->cell(row, column));
      if (!rank) continue;
      ranks.push_back(*rank);
      slack += *rank == std::floor(*rank) ? 0 : rounding_of(sheet_->cell(row, column));
    }
    const auto k = static_cast<double>(ranks.size());
    return k >= 2 && std::ranges::min(ranks) >= 1 && std::ranges::max(ranks) <= k &&
           std::abs(std::accumulate(ranks.begin(), ranks.end(), 0.0) - k * (k + 1) / 2) <= slack;
  }

  /// Ranks, below data that are on another scale altogether.
  [[nodiscard]] bool has_mean_ranks(std::size_t row) const {
    if (label(row).empty() || !could_be_ranks(row)) return false;
    const auto k = static_cast<double>(sheet_->width(row));
    for (std::size_t other = first_; other < std::min(row, first_ + 3); ++other) {
      for (std::size_t column = 1; column < sheet_->width(other); ++column) {
        const double value =
            parse_any_number(measurement(other, column).value_or(Measurement()).number).value_or(1);
        if (value >= 1 && value <= 3 * k) return false;
      }
    }
    return true;
  }

  /// Whether the rows above are numbered, as in "set1", "set2".
  [[nodiscard]] bool follows_series(std::size_t row) const {
    const std::size_t column = label_column(row);
    const auto stem = numbered_stem(sheet_->cell(first_, column));
    return stem && numbered_stem(sheet_->cell(row - 1, column)) == stem;
  }

  [[nodiscard]] std::optional<Measurement> measurement(std::size_t row, std::size_t column) const {
    const std::string_view cell = sheet_->cell(row, column);
    return notation_->is_missing_code(cell) ? std::nullopt : parse_measurement(cell);
  }

  [[nodiscard]] std::vector<double> numbers_above(std::size_t row, std::size_t column) const {
    std::vector<double>& parsed = parsed_columns_[column];
    for (std::size_t other = first_ + parsed.size(); other < row; ++other) {
      const auto cell = measurement(other, column);
      parsed.push_back(cell ? parse_any_number(cell->number).value_or(0) : std::nan(""));
    }
    std::vector<double> above;
    std::ranges::remove_copy_if(std::span(parsed).first(row - first_), std::back_inserter(above),
                                [](double x) { return std::isnan(x); });
    return above;
  }

  /// Whether each of its numbers is the sum of those above, or each is their mean, or their median.
  [[nodiscard]] bool adds_up(std::size_t row) const {
    if (row < first_ + 3 || (row - first_) * sheet_->width(row) > most_summed_cells) return false;
    std::array<double, 3> chances{1, 1, 1};
    std::size_t compared = 0;
    for (std::size_t column = 0; column < sheet_->width(row); ++column) {
      const std::optional<Measurement> own = measurement(row, column);
      if (!own) continue;
      std::vector<double> above = numbers_above(row, column);
      if (above.size() < 3) return false;
      const auto ranked = [&above](std::size_t place) {
        std::ranges::nth_element(above, above.begin() + static_cast<std::ptrdiff_t>(place));
        return above[place];
      };
      const double sum = std::accumulate(above.begin(), above.end(), 0.0);
      const std::array summaries{
          sum, sum / static_cast<double>(above.size()),
          std::midpoint(ranked((above.size() - 1) / 2), ranked(above.size() / 2))};
      const double value = parse_any_number(own->number).value_or(0);
      const double slack = 1.01 * rounding_of(own->number) + 1e-12 * std::abs(value);
      const auto misses = [&](double summary) { return std::abs(value - summary) > slack; };
      if (std::ranges::all_of(summaries, misses)) return false;
      const auto [least, most] = std::ranges::minmax(above);
      // Data crowd towards their middle, and more so on a short scale.
      const double spread = ranked(above.size() * 3 / 4) - ranked((above.size() - 1) / 4);
      for (std::size_t i = 0; i < chances.size(); ++i) {
        const bool far_out = i == 0 && std::abs(value) > 2 * std::max(-least, most);
        const double chance = far_out ? 0.02 : std::min(1.0, 4 * slack / spread);
        chances[i] *= misses(summaries[i]) ? HUGE_VAL : chance;
      }
      if (std::isinf(std::ranges::min(chances))) return false;
      ++compared;
    }
    const bool labelled = !label(row).empty();
    return compared >= 2 && std::ranges::min(chances) < (labelled ? coincidence : coincidence / 10);
  }

  const Sheet* sheet_;
  const Notation* notation_;
  std::size_t first_;
  std::size_t end_;
  mutable std::map<std::size_t, std::vector<double>>
      parsed_columns_;  ///< NaN where there is no number
};

/// Such as "Source: …" or "* p < 0.05". A delimiter may have cut it up.
bool is_remark(const Sheet& sheet, std::size_t row, const Notation& notation) {
  const std::string_view first = sheet.cell(row, 0);
  for (std::size_t column = 0; column < sheet.width(row); ++column) {
    if (notation.kind(sheet.cell(row, column)) != CellKind::word) return false;
  }
  const bool sentence = first.starts_with('*') || first.starts_with("# ") ||
                        first.find(": ") != std::string_view::npos;
  return sentence || (sheet.width(row) == 1 && std::ranges::count(first, ' ') >= 3);
}

}  // namespace

std::size_t end_of_data(const Sheet& sheet, std::size_t first, const Notation& notation,
                        const ReadOptions& options, Notes& notes) {
  if (options.skipped_last_rows)
    return sheet.rows() - std::min<std::size_t>(sheet.rows(), *options.skipped_last_rows);
  std::size_t end = sheet.rows();
  while (end > first + 1 && end + most_footer_rows > sheet.rows() &&
         is_remark(sheet, end - 1, notation))
    --end;
  if (end < sheet.rows())
    notes.push_back(
        fmt::format("From line {} on, the file was taken as remarks.", sheet.line(end)));
  if (options.pattern_only) return end;

  const auto skip_from = [&sheet](std::size_t row) {
    return Mention{"skip_last", {std::to_string(sheet.rows() - row)}};
  };
  const Foot foot(sheet, first, end, notation);
  const std::size_t summary = foot.first_summary();
  if (const std::size_t stray = foot.stray_summary(); stray < summary) {
    throw Fault("line {} ('{}') seems to summarise the others; remove it, or give {} if it is data",
                sheet.line(stray), shortened(foot.label(stray)), skip_from(summary));
  }
  if (summary == end) return end;
  std::vector<std::string> labels;
  for (std::size_t row = summary; row < end; ++row) {
    if (!foot.label(row).empty()) labels.emplace_back(foot.label(row));
  }
  throw Fault(
      Message("from line {} on{}, the rows seem to summarise the others; say whether they do:",
              sheet.line(summary), labels.empty() ? "" : " (" + quoted_list(labels) + ")"),
      {{"they are summaries", {skip_from(summary)}}, {"they are data", {skip_from(end)}}});
}

}  // namespace exactrank::io
