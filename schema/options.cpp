#include "schema/options.hpp"

#include <algorithm>
#include <climits>
#include <cstdint>

namespace exactrank::schema {
namespace {

constexpr std::array command_names{"table", "dist", "pvalue", "test",  "estimate",
                                   "scan",  "read", "list",   "pages", "power"};
constexpr unsigned table = 1, dist = 2, pvalue = 4, test = 8, estimate = 16, scan = 32, read = 64,
                   list = 128, pages = 256, power = 512;
constexpr unsigned on_design = table | dist | pvalue;
constexpr unsigned on_data = test | estimate | scan;
constexpr unsigned all = on_design | on_data;
constexpr unsigned any_file = on_data | read | power;
constexpr unsigned one_outcome = any_file & ~scan;

/// Larger numbers mean the same to every option that is an `int`, or are as wrong.
int capped(std::uint64_t number) {
  return static_cast<int>(std::min<std::uint64_t>(number, INT_MAX));
}

bool is_on(const Argument& flag) { return flag.whole_from(0) != 0; }

const std::vector<std::string>& two_or_more(const Argument& items) {
  if (items.texts.size() < 2) throw InvalidInput(items.name + " needs two items or more");
  return items.texts;
}

void read_conditions(const Argument& a, Settings& s) {
  for (const std::string& condition : a.texts) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos)
      throw InvalidInput(a.name + " takes COLUMN=TEXT, but got '" + condition + "'");
    s.reading.where.emplace_back(condition.substr(0, equals), condition.substr(equals + 1));
  }
}

void read_delimiter(const Argument& a, Settings& s) {
  const std::size_t place =
      a.choice({"comma", "semicolon", "tab", "bar", "space", ",", ";", "\\t", "|"});
  s.reading.delimiter = ",;\t| "[place % 5];
}

void read_draws(const Argument& a, Settings& s) { s.draws = a.whole_from(1); }

std::vector<Option> design_options() {
  return {
      {"sizes", on_design | power, "5,4,5",
       "The group sizes; for strata, a list for each, joined by /"},
      {"ties", on_design, "2,1,3,...",
       "The lengths of the runs of equal values, lowest first; for blocks, a list for each, "
       "joined by /; for a correlation, one for each variable"},
      {"values", on_design, "1.2,3.5,...", "For fisher-pitman: all the values, block by block"},
      {"censored", on_design, "0,1,0,...",
       "For log-rank and gehan: 1 for each censored time or run of them, lowest first"},
      {"peak", on_design | power, "P", "The peak group, from 1, for mack-wolfe"},
      {"treatments", on_design | power, "K", "The treatments of a two-way design"},
      {"blocks", on_design | power, "N", "Its blocks; for a correlation, the units"},
      {"replicates", on_design | power, "C", "Its observations in each cell (default 1)"},
      {"layout", on_design | power, "FILE",
       "For skillings-mack: a row of 1 and 0 for each block, or a data file"},
      {"range_ties", on_design, "2,1,...", "For quade: the runs of equal ranges"},
      {"zeros", on_design, "N", "For signed-rank and sign: how many of the pairs do not differ"},
      {"one_sided", on_design, "", "For the statistics that have a one-sided form, as steel has"},
      {"block_ties", on_design, "2,1", ""},
      {"cells", on_design | power, "3,4", ""},
      {"groups", table, "K",
       "With a largest size: every one-way design. This and the two-way options take ranges, as "
       "in 3..5"},
      {"max_size", table, "N", "The largest group size"},
      {"equal", table, "", "Only equal sizes"},
      {"target", power, "0.8",
       "In place of the sizes or blocks: find the fewest that give this power"},
      {"ratio", power, "1,2", "With a target: the ratio of the groups' sizes"},
      {"shifts", power, "0,0.8",
       "The effect, as each group's mean in standard deviations; for pairs, one number"},
      {"distribution", power, "normal|logistic|laplace|uniform|exponential",
       "The law that is shifted"},
      {"spreads", power, "1,2", "Each group's standard deviation, if they differ"},
      {"hazards", power, "3,1", "The effect, as each group's hazard"},
      {"categories", power, "0.6,0.4/0.3,0.7",
       "The effect, as each group's chances of ordered categories"},
      {"correlation", power, "0.5", "The effect, for spearman and kendall"},
      {"pilot", power, "FILE", "The effect, as data to draw from"},
  };
}

std::vector<Option> data_options() {
  return {
      {"samples", any_file & ~power, "FILE",
       "Each sample's name, group and perhaps block. FILE then has a row for each outcome"},
      {"value", one_outcome, "COLUMN", "The column of values, by name or number",
       [](auto& a, auto& s) { s.reading.value = a.text(); }},
      {"group", any_file, "COLUMN", "The column of groups or treatments",
       [](auto& a, auto& s) { s.reading.group = a.text(); }},
      {"block", any_file, "COLUMN", "The column of blocks; or several, as in a,b",
       [](auto& a, auto& s) { s.reading.block = a.text(); }},
      {"count", one_outcome, "COLUMN", "Each row stands for so many observations",
       [](auto& a, auto& s) { s.reading.count = a.text(); }},
      {"event", test | read, "COLUMN",
       "For log-rank and gehan: 1 for an event, 0 for a censored time; or as in status=2",
       [](auto& a, auto& s) { s.reading.event = a.text(); }},
      {"against", scan, "COLUMN",
       "For spearman and kendall: the variable to correlate each outcome with",
       [](auto& a, auto& s) { s.reading.group = a.text(); }},
      {"paired", test | read | power, "",
       "For the tests of scores: each row of a wide file is a pair, or a block",
       [](auto& a, auto& s) { s.reading.paired = is_on(a); }},
      {"shape", one_outcome, "long|wide|counts",
       "A row for each value; a column for each group; or counts, with a row for each group and a "
       "column for each category",
       [](auto& a, auto& s) {
         const auto shape = a.choice({"long", "wide", "counts"});
         s.reading.of_counts = shape == 2;
         if (shape < 2) s.reading.wide = shape == 1;
       }},
      {"transpose", one_outcome, "", "The groups are in rows",
       [](auto& a, auto& s) { s.reading.transpose = is_on(a); }},
      {"aggregate", one_outcome, "mean|median",
       "One value for each block and treatment, from repeated runs",
       [](auto& a, auto& s) {
         s.reading.aggregate = static_cast<Aggregate>(a.choice({"mean", "median"}));
       }},
      {"complete_blocks", one_outcome, "", "Drop the blocks that have holes",
       [](auto& a, auto& s) { s.reading.complete_blocks = is_on(a); }},
      {"order", any_file, "a,b,c", "All the groups, in the order to use",
       [](auto& a, auto& s) { s.reading.order = a.texts; }},
      {"control", any_file, "LABEL", "The group to put first",
       [](auto& a, auto& s) { s.reading.control = a.text(); }},
      {"header", any_file, "yes|no", "Whether the first row names the columns",
       [](auto& a, auto& s) {
         s.reading.header = a.choice({"no", "yes", "0", "1"}) % 2;
       }},
      {"delimiter", any_file, "NAME", "comma, semicolon, tab, bar or space", read_delimiter},
      {"decimal", any_file, "point|comma", "The decimal mark",
       [](auto& a, auto& s) {
         s.reading.decimal_mark = ".,"[a.choice({"point", "comma", ".", ","}) % 2];
       }},
      {"skip", any_file, "LINES", "Lines to pass over at the top",
       [](auto& a, auto& s) { s.reading.skipped_lines = capped(a.whole_from(0)); }},
      {"skip_last", any_file, "ROWS", "Rows to leave out at the foot, such as totals",
       [](auto& a, auto& s) { s.reading.skipped_last_rows = capped(a.whole_from(0)); }},
      {"keep_case", any_file, "", "Labels that differ in case are different groups",
       [](auto& a, auto& s) { s.reading.keep_case = is_on(a); }},
      {"sheet", any_file, "NAME", "The sheet of a workbook, by name or number",
       [](auto& a, auto& s) { s.reading.sheet = a.text(); }},
      {"select", any_file, "a,b,c", "Use only these groups or variables, in this order",
       [](auto& a, auto& s) { s.reading.select = two_or_more(a); }},
      {"where", any_file, "COLUMN=TEXT", "Use only these rows; may be repeated", read_conditions},
      {"missing", any_file, "9999,-99", "Further codes for a missing value",
       [](auto& a, auto& s) { s.reading.missing = a.texts; }},
      {"starred", any_file, "exclude|keep",
       "Values with a star, which Prism writes for excluded ones",
       [](auto& a, auto& s) {
         s.reading.starred = static_cast<Starred>(a.choice({"exclude", "keep"}));
       }},
      {"levels", any_file, "poor,fair,good", "The order of values that are words, lowest first",
       [](auto& a, auto& s) { s.reading.levels = two_or_more(a); }},
  };
}

std::vector<Option> analysis_options() {
  return {
      {"alpha", table, "0.1,0.05,0.01", "The levels"},
      {"approximation", table, "", "Add the large-sample value and its true level"},
      {"at", pvalue, "X", "A decimal or a fraction, taken literally"},
      {"peak", test | scan, "P", "For mack-wolfe: the peak's place from 1, or its label"},
      {"curve", power, "", "Add the power at other sizes"},
      {"alpha", power, "0.05", "The test's level", [](auto& a, auto& s) { s.alpha = a.number(); }},
      {"alpha", all & ~table, "0.05",
       "The level of the decisions, and of a plot's rejection region",
       [](auto& a, auto& s) { s.alpha = a.number(); }},
      {"digits", on_data, "D", "Round the values to D significant digits",
       [](auto& a, auto& s) { s.digits = capped(a.whole_from(0)); }},
      {"alternative", test | scan | table | pvalue | power, "NAME", "greater, less or two-sided",
       [](auto& a, auto& s) { s.alternative = alternative_named(a.text()); }},
      {"adjust", test | power, "NAME",
       "For mann-whitney-pairs and signed-rank-pairs: bonferroni or holm",
       [](auto& a, auto& s) {
         s.adjust = static_cast<Adjustment>(a.choice({"bonferroni", "holm"}));
       }},
      {"adjust", scan, "NAME",
       "For the number of outcomes: bh (default), by, holm, bonferroni or none",
       [](auto& a, auto& s) {
         s.scan_adjust = static_cast<ScanAdjustment>(
             a.choice({scan_adjustments.begin(), scan_adjustments.end()}));
       }},
      {"each_against_rest", scan, "", "Test each group against all the others, as for markers",
       [](auto& a, auto& s) { s.each_against_rest = is_on(a); }},
      {"two_sided", test | scan, "NAME",
       "distance from the mean (default), or double the smaller tail",
       [](auto& a, auto& s) {
         s.two_sided = static_cast<TwoSided>(a.choice({"distance", "double"}));
       }},
      {"zeros", test | scan, "pratt|drop",
       "For signed-rank: rank zero differences (default), or drop them",
       [](auto& a, auto& s) {
         s.zeros = static_cast<Zeros>(a.choice({"pratt", "drop"}));
       }},
      {"null_shift", test, "D", "Test that the first group exceeds the second by D",
       [](auto& a, auto& s) { s.null_shift = a.number(); }},
      {"better", test, "higher|lower", "Rank 1 and the letter a go to the best",
       [](auto& a, auto& s) {
         s.better = static_cast<Better>(a.choice({"higher", "lower"}));
       }},
      {"contrast", estimate, "-1,0,1", "A coefficient for each group; they sum to 0",
       [](auto& a, auto& s) { s.contrast = a.numbers(); }},
  };
}

std::vector<Option> work_options() {
  std::string method_names = "auto";
  for (const Method method : methods()) {
    if (method != Method::normal_theory) method_names.append(", ").append(name_of(method));
  }
  std::string algorithm_names = "auto";
  for (const std::string_view name : algorithms()) algorithm_names.append(", ").append(name);
  return {
      {"method", all, "NAME", method_names,
       [](auto& a, auto& s) { s.method = method_named(a.text()); }},
      {"method", power, "NAME", "auto, numerical, monte-carlo",
       [](auto& a, auto& s) { s.method = method_named(a.text()); }},
      {"algorithm", all, "NAME", algorithm_names, [](auto& a, auto& s) { s.algorithm = a.text(); }},
      {"verify", all & ~scan, "", "Count again by another algorithm, and compare",
       [](auto& a, auto& s) { s.verify = is_on(a); }},
      {"threads", all | power, "N", "Default: all cores",
       [](auto& a, auto& s) { s.threads = capped(a.whole_from(1)); }},
      {"memory", all | power, "8G", "Default: 3/4 of the machine's or container's",
       [](auto& a, auto& s) { s.memory = a.bytes(); }},
      {"seed", all | power, "S", "For Monte Carlo (default 1)",
       [](auto& a, auto& s) { s.seed = a.whole_from(0); }},
      {"draws", all, "B", "Simulate with this many shuffles (default 100000)", read_draws},
      {"draws", power, "B", "Simulate this many studies", read_draws},
      {"precision", power, "E", "Simulate until the 99% interval is within this (default 0.005)",
       [](auto& a, auto& s) { s.precision = to_double(a.number()); }},
      {"precision", all, "R", "Simulate until the 99% interval is within this share of p",
       [](auto& a, auto& s) { s.precision = to_double(a.number()); }},
      {"checkpoint", all & ~scan, "DIR", "Save exact work there, and go on from it",
       [](auto& a, auto& s) { s.checkpoint = a.text(); }},
      {"checkpoint_every", all & ~scan, "SECONDS", "Default: 60",
       [](auto& a, auto& s) { s.checkpoint_seconds = to_double(a.number()); }},
      {"dry_run", all | power, "", "Print the algorithm, time and memory, and stop"},
  };
}

std::vector<Option> output_options() {
  return {{"format", all | list | power, "NAME",
           "text, json, csv, markdown, latex; for a table, html too"},
          {"output", all | list | power, "FILE", "Write there, whole or not at all"},
          {"output", pages, "FOLDER", "Where the pages go"},
          {"calculator", pages, "ADDRESS",
           "The calculator's page, for links to rows that are not listed"},
          {"plot", all, "FILE.svg", "Draw the null distribution, or the diagram of pairs"},
          {"plot", power, "FILE.svg", "Draw the power against the size"},
          {"figure", test | estimate, "FILE.svg", "Draw the data, with the result"},
          {"log_axis", test | estimate, "", "Give that figure a logarithmic axis"},
          {"value_title", test | estimate, "TEXT", "The title of its axis of values"},
          {"group_title", test | estimate, "TEXT", "The title of its axis of groups"},
          {"details", all | power, "",
           "Add the counts, the method's workings and what other programs print"}};
}

}  // namespace

std::vector<Option> options_of(std::string_view command) {
  const unsigned bit = 1U << (std::ranges::find(command_names, command) - command_names.begin());
  const std::array sections{design_options(), data_options(), analysis_options(), work_options(),
                            output_options()};
  std::vector<Option> options;
  for (std::size_t section = 0; section < sections.size(); ++section) {
    for (const Option& option : sections[section]) {
      if ((option.commands & bit) != 0)
        options.emplace_back(option).section = static_cast<Section>(section);
    }
  }
  return options;
}

}  // namespace exactrank::schema
