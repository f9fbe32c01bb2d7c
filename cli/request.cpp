#include "cli/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "cli/input/dataset.hpp"
#include "cli/output/console.hpp"

namespace exactrank::cli {
namespace {

BigInt big_number(std::string_view option, std::string_view text) {
  const Rational number = one_rational(option, text);
  if (denominator(number) != 1)
    throw InvalidInput(fmt::format("{} takes whole numbers, but got '{}'", option, text));
  return numerator(number);
}

std::uint64_t unsigned_number(std::string_view option, std::string_view text, int least) {
  const BigInt number = big_number(option, text);
  if (number < least || number > std::numeric_limits<std::uint64_t>::max()) {
    throw InvalidInput(
        fmt::format("{} must be from {} to 2^64 - 1, but is {}", option, least, text));
  }
  return static_cast<std::uint64_t>(number);
}

std::vector<int> whole_numbers(std::string_view option, std::string_view text) {
  std::vector<int> numbers;
  for (const std::string& item : split_list(text)) numbers.push_back(whole_number(option, item));
  return numbers;
}

/// 8G, 1.5GB or 512MiB, all in powers of 1024.
std::uint64_t memory_bytes(const std::string& text) {
  const std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789."));
  std::string unit = text.substr(end);
  std::erase(unit, ' ');
  for (char& c : unit) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (unit.ends_with('b')) unit.erase(unit.size() - (unit.size() == 3 && unit[1] == 'i' ? 2 : 1));
  const std::size_t power = unit.empty()       ? 0
                            : unit.size() == 1 ? std::string_view(" kmgtp").find(unit)
                                               : std::string::npos;
  const double bytes = end == 0 || power == std::string::npos
                           ? 0
                           : std::ldexp(to_double(one_rational("--memory", text.substr(0, end))),
                                        10 * static_cast<int>(power));
  if (bytes < 1)
    throw InvalidInput(fmt::format("--memory takes a size such as 512M or 8G, but got '{}'", text));
  return static_cast<std::uint64_t>(std::min(bytes, 0x1p63));
}

Range range_of(const Arguments& arguments, std::string_view option, const std::string& text) {
  const std::size_t dots = text.find("..");
  if (dots == std::string::npos) return {whole_number(option, text), whole_number(option, text)};
  if (arguments.command != "table")
    throw InvalidInput(fmt::format("only table takes a range, but {} is '{}'", option, text));
  return {whole_number(option, text.substr(0, dots)), whole_number(option, text.substr(dots + 2))};
}

std::vector<Design> two_way_from(const Arguments& a, const StatisticInfo& info,
                                 Environment& environment) {
  if (a.sizes || a.groups || a.max_size || a.equal || (!a.layout && !(a.treatments && a.blocks))) {
    throw InvalidInput(fmt::format(
        "{} takes a two-way design: give --treatments and --blocks{}, and no --sizes or --groups",
        info.name, info.shape == Shape::incomplete_blocks ? ", or --layout" : ""));
  }
  std::vector<Design> designs(1);
  if (a.layout) {
    if (a.treatments || a.blocks || a.replicates)
      throw InvalidInput("--layout replaces --treatments, --blocks and --replicates");
    const Dataset pattern = read_layout(load_file(*a.layout, environment));
    print_notes(pattern.notes, environment);
    designs[0].observed = pattern.observed_cells();
    designs[0].treatment_labels = pattern.labels;
  } else {
    designs = two_way_designs(range_of(a, "--treatments", *a.treatments),
                              range_of(a, "--blocks", *a.blocks),
                              range_of(a, "--replicates", a.replicates.value_or("1")));
  }
  for (Design& design : designs) {
    design.peak = a.peak ? whole_number("--peak", *a.peak) : 0;
    if (!a.ties) continue;
    for (const std::string& block : split_list(*a.ties, '/'))
      design.block_ties.push_back(whole_numbers("--ties", block));
  }
  return designs;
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
  try {
    return parse_rational(trimmed(text));
  } catch (const InvalidInput&) {
    throw InvalidInput(fmt::format("{} takes a number, but got '{}'", option, text));
  }
}

std::vector<Rational> rationals(std::string_view option, std::string_view text) {
  std::vector<Rational> numbers;
  for (const std::string& item : split_list(text)) numbers.push_back(one_rational(option, item));
  return numbers;
}

int whole_number(std::string_view option, std::string_view text) {
  const BigInt number = big_number(option, text);
  if (abs(number) <= std::numeric_limits<int>::max()) return static_cast<int>(number);
  const bool is_size = number > 0 && option != "--peak" && option != "--ties" &&
                       option != "--digits" && option != "--skip";
  if (!is_size) throw InvalidInput(fmt::format("{} is out of range: {}", option, text));
  throw LimitExceeded(
      fmt::format("{} {} is far beyond the limit of 20000000 observations; use a smaller design",
                  option, text));
}

std::size_t choice(std::string_view option, std::string_view text,
                   const std::vector<std::string_view>& choices) {
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end())
    throw InvalidInput(
        fmt::format("{} takes one of {}, but got '{}'", option, fmt::join(choices, ", "), text));
  return found - choices.begin();
}

Options options_from(const Arguments& a, const Environment& environment) {
  Options options{.algorithm = a.algorithm.value_or("auto"),
                  .checkpoint = a.checkpoint.value_or(""),
                  .cluster = environment.cluster};
  if (a.method) options.method = method_named(*a.method);
  if (a.threads)
    options.threads = static_cast<int>(
        std::min<std::uint64_t>(unsigned_number("--threads", *a.threads, 1), 1 << 20));
  if (a.memory) options.memory = memory_bytes(*a.memory);
  if (a.seed) options.seed = unsigned_number("--seed", *a.seed, 0);
  if (a.draws) options.draws = unsigned_number("--draws", *a.draws, 1);
  if (a.checkpoint_every)
    options.checkpoint_seconds = to_double(one_rational("--checkpoint-every", *a.checkpoint_every));
  if ((a.checkpoint || a.checkpoint_every) && options.checkpoint.empty())
    throw InvalidInput("--checkpoint needs a directory");
  return options;
}

std::vector<Design> designs_from(const Arguments& a, Statistic statistic,
                                 Environment& environment) {
  const StatisticInfo info = describe(statistic);
  if (info.two_way()) return two_way_from(a, info, environment);
  const bool ranged = a.groups || a.max_size || a.equal;
  if (a.treatments || a.blocks || a.replicates || a.layout || (!a.sizes && !ranged)) {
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
  return one_way_designs(statistic, {range_of(a, "--groups", a.groups.value_or("2")),
                                     whole_number("--max-size", *a.max_size), a.equal, peak});
}

}  // namespace exactrank::cli
