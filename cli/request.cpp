#include "cli/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "cli/input/cells/unicode.hpp"
#include "cli/input/dataset.hpp"
#include "cli/output/console.hpp"

namespace exactrank::cli {
namespace {

schema::Argument argument(std::string_view option, std::string_view text) {
  return {std::string(option), {std::string(trimmed(text))}};
}

std::vector<int> whole_numbers(std::string_view option, std::string_view text) {
  std::vector<int> numbers;
  for (const std::string& item : split_list(text)) numbers.push_back(whole_number(option, item));
  return numbers;
}

Range range_of(const Arguments& arguments, std::string_view option, const std::string& text) {
  const std::size_t dots = text.find("..");
  if (dots == std::string::npos) return {whole_number(option, text), whole_number(option, text)};
  if (arguments.command != "table")
    throw InvalidInput(fmt::format("only table takes a range, but {} is '{}'", option, text));
  return {whole_number(option, text.substr(0, dots)), whole_number(option, text.substr(dots + 2))};
}

std::vector<std::vector<int>> lists_of(std::string_view option, const std::string& text) {
  std::vector<std::vector<int>> lists;
  for (const std::string& list : split_list(text, '/'))
    lists.push_back(whole_numbers(option, list));
  return lists;
}

std::vector<Design> two_way_from(const Arguments& a, const StatisticInfo& info,
                                 Environment& environment) {
  const bool paired = info.shape == Shape::paired;
  const bool by_cells = a.sizes && info.shape == Shape::strata;
  if ((a.sizes && !by_cells) || a.groups || a.max_size || a.equal ||
      (!a.layout && !by_cells && !((a.treatments || paired) && a.blocks))) {
    throw InvalidInput(fmt::format(
        "{} takes a two-way design: give {}", info.name,
        paired ? "the number of pairs as --blocks, and no --sizes or --groups"
        : info.shape == Shape::strata
            ? "each stratum's sizes, as in --sizes 3,4/5,2, or --treatments and --blocks"
        : info.shape == Shape::incomplete_blocks
            ? "--treatments and --blocks, or --layout, and no --sizes or --groups"
            : "--treatments and --blocks, and no --sizes or --groups"));
  }
  if ((a.layout || by_cells) && (a.treatments || a.blocks || a.replicates))
    throw InvalidInput(fmt::format("{} replaces --treatments, --blocks and --replicates",
                                   by_cells ? "--sizes" : "--layout"));
  std::vector<Design> designs(1);
  if (by_cells) designs[0].cells = lists_of("--sizes", *a.sizes);
  if (a.layout) {
    const Dataset pattern = read_layout(load_file(*a.layout, environment));
    print_notes(pattern.notes, environment);
    designs[0].observed = pattern.observed_cells();
    designs[0].treatment_labels = pattern.labels;
  } else if (!by_cells) {
    designs = two_way_designs(range_of(a, "--treatments", a.treatments.value_or("2")),
                              range_of(a, "--blocks", *a.blocks),
                              range_of(a, "--replicates", a.replicates.value_or("1")));
  }
  for (Design& design : designs) {
    design.peak = a.peak ? whole_number("--peak", *a.peak) : 0;
    if (a.range_ties) design.ties = whole_numbers("--range-ties", *a.range_ties);
    if (a.ties && paired) design.ties = whole_numbers("--ties", *a.ties);
    if (a.ties && !paired) design.block_ties = lists_of("--ties", *a.ties);
  }
  return designs;
}

std::vector<Design> one_way_from(const Arguments& a, const StatisticInfo& info) {
  const bool ranged = a.groups || a.max_size || a.equal;
  if (a.treatments || a.blocks || a.replicates || a.layout || a.range_ties ||
      (!a.sizes && !ranged)) {
    throw InvalidInput(
        fmt::format("{} takes a one-way design: give --sizes, as in --sizes 5,4,5, and no "
                    "--treatments or --blocks",
                    info.name));
  }
  const int peak = a.peak ? whole_number("--peak", *a.peak) : 0;
  if (!ranged) {
    return {{.sizes = whole_numbers("--sizes", *a.sizes),
             .ties = a.ties ? whole_numbers("--ties", *a.ties) : std::vector<int>(),
             .peak = peak}};
  }
  if (a.sizes || a.ties || !a.max_size || (!a.groups && info.shape != Shape::two_groups)) {
    throw InvalidInput(
        "a range of one-way designs takes --groups and --max-size, and no --sizes or --ties");
  }
  return one_way_designs(info.statistic, {range_of(a, "--groups", a.groups.value_or("2")),
                                          whole_number("--max-size", *a.max_size), a.equal, peak});
}

}  // namespace

std::vector<std::string> split_list(std::string_view text, char separator) {
  std::vector<std::string> items;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.size(), text.find(separator, begin));
    items.emplace_back(trimmed(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return items;
}

Rational one_rational(std::string_view option, std::string_view text) {
  return argument(option, text).number();
}

std::vector<Rational> rationals(std::string_view option, std::string_view text) {
  return schema::Argument{std::string(option), split_list(text)}.numbers();
}

int whole_number(std::string_view option, std::string_view text) {
  const BigInt number = argument(option, text).whole();
  if (abs(number) <= std::numeric_limits<int>::max()) return static_cast<int>(number);
  const bool is_size =
      number > 0 && option != "--peak" && option != "--ties" && !option.starts_with("--skip");
  if (!is_size) throw InvalidInput(fmt::format("{} is out of range: {}", option, text));
  throw LimitExceeded(
      fmt::format("{} {} is far beyond the limit of 20000000 observations; use a smaller design",
                  option, text));
}

std::size_t choice(std::string_view option, std::string_view text,
                   const std::vector<std::string_view>& choices) {
  return schema::Argument{std::string(option), {std::string(text)}}.choice(choices);
}

schema::Settings settings_from(const Arguments& a, const Environment& environment) {
  schema::Settings settings;
  settings.cluster = environment.cluster;
  for (const schema::Option& option : schema::options_of(a.command)) {
    const Argument& typed = a.options.find(option.name)->second;
    if (!typed) continue;
    const bool list = option.placeholder.find(',') != std::string_view::npos;
    option.read({flag_of(option.name), list ? split_list(*typed) : std::vector{*typed}}, settings);
  }
  if ((a.options.at("checkpoint") || a.options.at("checkpoint_every")) &&
      settings.checkpoint.empty()) {
    throw InvalidInput("--checkpoint needs a directory");
  }
  return settings;
}

std::vector<Design> designs_from(const Arguments& a, Statistic statistic,
                                 Environment& environment) {
  const StatisticInfo info = describe(statistic);
  std::vector<Design> designs =
      info.two_way() ? two_way_from(a, info, environment) : one_way_from(a, info);
  for (Design& design : designs) {
    design.zeros = a.zeros ? whole_number("--zeros", *a.zeros) : 0;
    design.one_sided = a.one_sided;
  }
  return designs;
}

}  // namespace exactrank::cli
