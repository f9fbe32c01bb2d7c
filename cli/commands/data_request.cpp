#include "cli/commands/data_request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "cli/input/advice.hpp"
#include "cli/input/cells/unicode.hpp"
#include "cli/input/sheets/sheet.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {
namespace {

int row_count(std::string_view option, const std::string& text) {
  const int count = whole_number(option, text);
  if (count < 0) throw InvalidInput(fmt::format("{} cannot be negative", option));
  return count;
}

std::vector<std::string> items_of(std::string_view option, const std::string& text) {
  std::vector<std::string> items = split_quoted_list(text);
  if (items.size() < 2)
    throw InvalidInput(fmt::format("{} needs two items or more, with commas between them", option));
  return items;
}

void add_subset_options(ReadOptions& options, const Arguments& a) {
  if (a.select) options.select = items_of("--select", *a.select);
  for (const std::string& condition : a.where) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos)
      throw InvalidInput(fmt::format("--where takes COLUMN=TEXT, but got '{}'", condition));
    options.where.emplace_back(condition.substr(0, equals),
                               trimmed(std::string_view(condition).substr(equals + 1)));
  }
}

}  // namespace

ReadOptions read_options_from(const Arguments& arguments, const StatisticInfo& info) {
  const Arguments& a = arguments;
  const bool two_way = info.two_way() || (info.takes_blocks && a.block);
  ReadOptions options{.two_way = two_way,
                      .value = a.value,
                      .group = a.group,
                      .block = a.block,
                      .control = a.control,
                      .keep_case = a.keep_case,
                      .sheet = a.sheet,
                      .transpose = a.transpose,
                      .complete_blocks = a.complete_blocks,
                      .command = "exactrank " + shell_words(a.words)};
  if (a.block && !two_way && !a.aggregate) {
    throw InvalidInput(
        "--block is for two-way statistics, such as friedman; this one takes independent groups");
  }
  if (a.order) options.order = split_quoted_list(*a.order);
  if (a.shape) options.wide = choice("--shape", *a.shape, {"long", "wide"}) == 1;
  if (a.header) options.header = choice("--header", *a.header, {"no", "yes"}) == 1;
  if (a.decimal)
    options.decimal_mark = ".,"[choice("--decimal", *a.decimal, {"point", "comma", ".", ","}) % 2];
  if (a.delimiter) {
    options.delimiter =
        ",;\t| "[choice("--delimiter", *a.delimiter,
                        {"comma", "semicolon", "tab", "bar", "space", ",", ";", "\\t", "|"}) %
                 5];
  }
  if (a.skip) options.skipped_lines = row_count("--skip", *a.skip);
  if (a.skip_last) options.skipped_last_rows = row_count("--skip-last", *a.skip_last);
  add_subset_options(options, a);
  if (a.missing) options.missing = split_quoted_list(*a.missing);
  if (a.levels) options.levels = items_of("--levels", *a.levels);
  if (a.aggregate)
    options.aggregate =
        static_cast<Aggregate>(choice("--aggregate", *a.aggregate, {"mean", "median"}));
  if (a.aggregate && !two_way && !a.block)
    throw InvalidInput(
        "for independent groups, --aggregate needs --block to name the column of subjects");
  if (a.complete_blocks && !two_way)
    throw InvalidInput(
        "--complete-blocks is for two-way statistics, such as friedman; this one takes independent "
        "groups");
  if (info.needs_values) options.measures_for = info.name;
  return options;
}

int peak_from(const std::string& typed, const Dataset& data) {
  const bool digits = !typed.empty() && typed.size() < 9 &&
                      typed.find_first_not_of("-0123456789") == std::string::npos;
  const int place = digits ? whole_number("--peak", typed) : 0;
  const bool labelled = std::ranges::count(data.labels, typed) > 0;
  if (digits && (!labelled || (place >= 1 && place <= std::ssize(data.labels)))) return place;
  return static_cast<int>(find_label(data.labels, "--peak", typed)) + 1;
}

Dataset dataset_from(const Arguments& arguments, const StatisticInfo& info,
                     Environment& environment) {
  ReadOptions options = read_options_from(arguments, info);
  options.takes_differences = info.shape == Shape::paired;
  return read_dataset(load_file(arguments.file, environment), options);
}

std::string advice_on_shape(const Dataset& data, const StatisticInfo& info) {
  if ((info.shape == Shape::two_groups || info.shape == Shape::paired) && data.labels.size() > 2)
    return ". " + shell_words({"--select", option_list({data.labels[0], data.labels[1]})}) +
           " would compare two of them";
  std::size_t fewest = -1;
  std::size_t most = 0;
  for (const Groups& block : data.blocks.cells) {
    for (const std::vector<double>& cell : block) {
      const std::size_t size =
          std::ranges::count_if(cell, [](double value) { return !std::isnan(value); });
      fewest = std::min(fewest, size);
      most = std::max(most, size);
    }
  }
  if (!data.two_way || !info.two_way() || info.shape == Shape::strata) return {};
  const bool holes =
      fewest == 0 && info.shape != Shape::incomplete_blocks && info.shape != Shape::paired;
  const bool runs = most > 1 && (info.shape != Shape::replicated_blocks || fewest < most);
  return std::string(holes ? ". --complete-blocks drops the blocks that have holes" : "") +
         (runs ? ". --aggregate mean, or median, makes one value of each cell's runs" : "");
}

}  // namespace exactrank::cli
