// A sparse matrix in the coordinate form of Matrix Market, with its lists of barcodes and features.
#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <numeric>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/matrix/matrix.hpp"
#include "io/sheets/encoding.hpp"
#include "schema/argument.hpp"

namespace exactrank::io {
namespace {

/// The lines of numbers that follow the banner.
class NumberLines {
 public:
  explicit NumberLines(std::string_view text) : rest_(text) {}

  /// Reads the next line that is no comment, and returns false at the end.
  bool next(std::span<double> numbers) {
    constexpr std::string_view spaces = " \t\r";
    std::string_view text;
    while (text.find_first_not_of(spaces) == std::string_view::npos || text.starts_with('%')) {
      if (rest_.empty()) return false;
      text = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(rest_.size(), text.size() + 1));
      ++line;
    }
    for (double& number : numbers) {
      text.remove_prefix(std::min(text.size(), text.find_first_not_of(spaces)));
      const auto [end, fault] =
          fast_float::from_chars(text.data(), text.data() + text.size(), number);
      text.remove_prefix(end - text.data());
      if (fault != std::errc() ||
          (!text.empty() && spaces.find(text.front()) == std::string_view::npos))
        refuse(numbers.size());
    }
    if (text.find_first_not_of(spaces) != std::string_view::npos) refuse(numbers.size());
    return true;
  }

  std::size_t line = 0;

 private:
  [[noreturn]] void refuse(std::size_t count) const {
    throw InvalidInput(fmt::format("line {} must have {} numbers", line, count));
  }

  std::string_view rest_;
};

/// Returns the first cell of each line. A list of features has their symbols second. Those are
/// taken instead, or as well if several share one.
std::vector<std::string> names_in(File file, bool has_symbols) {
  std::istringstream lines(
      in_file(file.name, [&file] { return decode(std::move(file.bytes)).text; }));
  std::vector<std::string> names;
  std::vector<std::string> symbols;
  std::map<std::string, int> uses;
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> cells = schema::split_list(line, '\t');
    if (tidy_label(line).empty()) continue;
    names.push_back(tidy_label(cells.front()));
    if (has_symbols) ++uses[symbols.emplace_back(cells.size() > 1 ? tidy_label(cells[1]) : "")];
  }
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (!symbols[i].empty())
      names[i] = uses[symbols[i]] > 1 ? fmt::format("{} ({})", symbols[i], names[i]) : symbols[i];
  }
  return names;
}

class MarketMatrix final : public Matrix {
 public:
  MarketMatrix(MarketFiles files, File samples, const ReadOptions& options,
               const Arrange& arrange) {
    const std::vector<std::string> barcodes = names_in(std::move(files.barcodes), false);
    if (files.features) names_ = names_in(std::move(*files.features), true);
    in_file(files.matrix.name, [&] { read_entries(files.matrix.bytes, barcodes.size()); });
    const std::vector<std::size_t> places = in_file(std::string(samples.name), [&] {
      return SampleSheet(std::move(samples), options, arrange, data)
          .places_among(barcodes, "barcode", data.notes);
    });
    outcomes_.set_sparse([this](std::size_t outcome, std::vector<Outcomes::Stored>& stored) {
      stored.assign(entries_.data() + starts_[outcome], entries_.data() + starts_[outcome + 1]);
    });
    outcomes_ = outcomes_.of_samples(places, barcodes.size());
    outcomes_.samples = data.study;
    data.description.insert(data.description.begin(),
                            fmt::format("Read {}: Matrix Market, with {} by {}.", files.matrix.name,
                                        schema::counted(outcomes_.count, "feature"),
                                        schema::counted(barcodes.size(), "barcode")));
  }

  [[nodiscard]] std::string name_of(std::size_t outcome) const override {
    return names_.empty() ? fmt::format("feature {}", outcome + 1) : names_[outcome];
  }

 private:
  /// Returns the numbers in an entry.
  static std::size_t check_banner(std::string_view text) {
    const std::string banner = folded(text.substr(0, text.find('\n')));
    const auto says = [&banner](const char* word) {
      return banner.find(word) != std::string::npos;
    };
    if (!says("coordinate") || !says("general") || says("complex"))
      throw InvalidInput("only a general matrix of real numbers, in coordinate form, can be read");
    return says("pattern") ? 2 : 3;
  }

  /// The features are the rows, unless only the rows are as many as the barcodes. The first pass
  /// counts each feature's entries, and the second puts them in place.
  void read_entries(std::string_view text, std::size_t barcodes) {
    const std::size_t width = check_banner(text);
    NumberLines header(text);
    std::array<double, 3> sizes{};
    if (!header.next(sizes)) throw InvalidInput("it has no line of sizes");
    const std::size_t sample = sizes[1] == static_cast<double>(barcodes) ? 1 : 0;
    const double features = sizes[1 - sample];
    if (sizes[sample] != static_cast<double>(barcodes) ||
        !(features >= 1 && features == std::floor(features)) ||
        (!names_.empty() && features != static_cast<double>(names_.size()))) {
      throw InvalidInput(
          fmt::format("it is {} by {}, but the lists have {} and {}", sizes[0], sizes[1],
                      names_.empty() ? "no features" : schema::counted(names_.size(), "feature"),
                      schema::counted(barcodes, "barcode")));
    }
    if (features > most_cells)
      throw LimitExceeded(fmt::format("a matrix may have {} features at most", most_cells));
    outcomes_.count = static_cast<std::size_t>(features);
    starts_.resize(outcomes_.count + 2);
    const auto for_each_entry = [&](const auto& visit) {
      NumberLines lines = header;
      for (std::array<double, 3> own{0, 0, 1}; lines.next(std::span(own).first(width));) {
        for (std::size_t axis = 0; axis < 2; ++axis) {
          if (!(own[axis] >= 1 && own[axis] <= sizes[axis]) || own[axis] != std::floor(own[axis]))
            throw InvalidInput(fmt::format("line {} has an entry outside the matrix", lines.line));
        }
        visit(static_cast<std::size_t>(own[1 - sample]),
              Outcomes::Stored{own[2], static_cast<std::uint32_t>(own[sample] - 1)});
      }
    };
    for_each_entry([this](std::size_t feature, const auto& /*entry*/) { ++starts_[feature + 1]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    if (static_cast<double>(starts_.back()) != sizes[2])
      throw InvalidInput(fmt::format("it declares {} entries but has {}, so it may be cut short",
                                     sizes[2], starts_.back()));
    entries_.resize(starts_.back());
    for_each_entry(
        [this](std::size_t feature, const auto& entry) { entries_[starts_[feature]++] = entry; });
    check_distinct(barcodes);
  }

  void check_distinct(std::size_t barcodes) const {
    std::vector<std::size_t> last_in(barcodes, outcomes_.count);
    for (std::size_t outcome = 0; outcome < outcomes_.count; ++outcome) {
      for (std::size_t i = starts_[outcome]; i < starts_[outcome + 1]; ++i) {
        if (std::exchange(last_in[entries_[i].sample], outcome) == outcome)
          throw InvalidInput(fmt::format("feature {} has two entries for barcode {}", outcome + 1,
                                         entries_[i].sample + 1));
      }
    }
  }

  std::vector<std::string> names_;
  std::vector<std::size_t> starts_;
  std::vector<Outcomes::Stored> entries_;
};

}  // namespace

std::unique_ptr<Matrix> market_matrix(MarketFiles files, File samples, const ReadOptions& options,
                                      const Arrange& arrange) {
  return std::make_unique<MarketMatrix>(std::move(files), std::move(samples), options, arrange);
}

}  // namespace exactrank::io
