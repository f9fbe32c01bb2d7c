#include "schema/options.hpp"

#include <algorithm>
#include <climits>
#include <cstdint>
#include <limits>

#include "schema/read_into.hpp"

namespace exactrank::schema {
namespace {

constexpr std::array command_names{"table", "dist", "pvalue", "test",  "estimate", "scan",
                                   "read",  "list", "pages",  "power", "describe"};
constexpr unsigned table = 1, dist = 2, pvalue = 4, test = 8, estimate = 16, scan = 32, read = 64,
                   list = 128, pages = 256, power = 512, described = 1024;
constexpr unsigned on_design = table | dist | pvalue;
constexpr unsigned on_data = test | estimate | scan;
constexpr unsigned all = on_design | on_data;
constexpr unsigned any_file = on_data | read | power | described;
constexpr unsigned analysed_file = any_file & ~described;
constexpr unsigned one_outcome = analysed_file & ~scan;

using enum Type;

Form one_of(std::vector<std::string_view> choices, std::vector<std::string_view> synonyms = {}) {
  return {choice, "", std::move(choices), std::move(synonyms)};
}

const std::vector<std::string>& two_or_more(const Argument& items) {
  if (items.texts.size() < 2) throw InvalidInput(items.name + " needs two items or more");
  return items.texts;
}

void read_conditions(const Given& a, Settings& s) {
  for (const std::string& condition : a.texts) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos)
      throw InvalidInput(a.name + " takes COLUMN=TEXT, but got '" + condition + "'");
    s.reading.where.emplace_back(condition.substr(0, equals), condition.substr(equals + 1));
  }
}

void read_draws(const Given& a, Settings& s) { s.draws = a.whole_from(1); }

std::vector<Option> design_options() {
  return {
      {"sizes",
       on_design | power,
       {numbers, "5,4,5"},
       "The group sizes; for strata, a list for each, joined by /"},
      {"ties",
       on_design,
       {numbers, "2,1,3,..."},
       "The lengths of the runs of equal values, lowest first; for blocks, a list for each, "
       "joined by /; for a correlation, one for each variable"},
      {"values",
       on_design,
       {numbers, "1.2,3.5,..."},
       "For fisher-pitman: all the values, block by block"},
      {"censored",
       on_design,
       {numbers, "0,1,0,..."},
       "For log-rank and gehan: 1 for each censored time or run of them, lowest first"},
      {"peak", on_design | power, {whole, "P"}, "The peak group, from 1, for mack-wolfe"},
      {"treatments", on_design | power, {whole, "K"}, "The treatments of a two-way design"},
      {"blocks", on_design | power, {whole, "N"}, "Its blocks; for a correlation, the units"},
      {"replicates", on_design | power, {whole, "C"}, "Its observations in each cell (default 1)"},
      {"layout",
       on_design | power,
       {file, "FILE"},
       "For skillings-mack: a row of 1 and 0 for each block, or a data file"},
      {"range_ties", on_design, {numbers, "2,1,..."}, "For quade: the runs of equal ranges"},
      {"zeros",
       on_design,
       {whole, "N"},
       "For signed-rank and sign: how many of the pairs do not differ"},
      {"one_sided",
       on_design,
       {flag},
       "For the statistics that have a one-sided form, as steel has"},
      {"block_ties", on_design, {rows, "2,1"}, ""},
      {"cells", on_design | power, {rows, "3,4"}, ""},
      {"groups",
       table,
       {whole, "K"},
       "With a largest size: every one-way design. This and the two-way options take ranges, as "
       "in 3..5"},
      {"max_size", table, {whole, "N"}, "The largest group size"},
      {"equal", table, {flag}, "Only equal sizes"},
      {"target",
       power,
       {number, "0.8"},
       "In place of the sizes or blocks: find the fewest that give this power"},
      {"ratio", power, {numbers, "1,2"}, "With a target: the ratio of the groups' sizes"},
      {"shifts",
       power,
       {numbers, "0,0.8"},
       "The effect, as each group's mean in standard deviations; for pairs, one number"},
      {"distribution", power, one_of({"normal", "logistic", "laplace", "uniform", "exponential"}),
       "The law that is shifted"},
      {"spreads", power, {numbers, "1,2"}, "Each group's standard deviation, if they differ"},
      {"hazards", power, {numbers, "3,1"}, "The effect, as each group's hazard"},
      {"categories",
       power,
       {rows, "0.6,0.4/0.3,0.7"},
       "The effect, as each group's chances of ordered categories"},
      {"correlation", power, {number, "0.5"}, "The effect, for spearman and kendall"},
      {"pilot", power, {file, "FILE"}, "The effect, as data to draw from"},
  };
}

std::vector<Option> file_options() {
  return {
      {"samples",
       analysed_file & ~power,
       {file, "FILE"},
       "Each sample's name, group and perhaps block. FILE then has a row for each outcome"},
      {"barcodes",
       test | scan,
       {file, "FILE"},
       "The names of a Matrix Market file's samples, if they are not beside it"},
      {"features", test | scan, {file, "FILE"}, "The names of its outcomes, likewise"},
      {"value",
       one_outcome,
       {text, "COLUMN"},
       "The column of values, by name or number",
       to<&ReadOptions::value>},
      {"group",
       any_file,
       {text, "COLUMN"},
       "The column of groups or treatments",
       to<&ReadOptions::group>},
      {"block",
       analysed_file,
       {text, "COLUMN"},
       "The column of blocks; or several, as in a,b",
       to<&ReadOptions::block>},
      {"cluster",
       analysed_file,
       {text, "COLUMN"},
       "Rows that share this label are from one subject; none says that rows are independent",
       to<&ReadOptions::cluster>},
      {"variables", described, {labels, "A,B,..."}, "The columns to describe, if not all"},
      {"categorical", described, {labels, "A,B,..."}, "Columns of numbers that are categories"},
      {"count",
       one_outcome,
       {text, "COLUMN"},
       "Each row stands for so many observations",
       to<&ReadOptions::count>},
      {"event",
       test | read,
       {text, "COLUMN"},
       "For log-rank and gehan: 1 for an event, 0 for a censored time; or as in status=2",
       to<&ReadOptions::event>},
      {"event_counts",
       test | read,
       {labels, "DEAD,CENSORED"},
       "Columns that count the events, and perhaps the censored times, at each row's time",
       to<&ReadOptions::event_counts>},
      {"against",
       scan,
       {text, "COLUMN"},
       "For spearman and kendall: the variable to correlate each outcome with",
       to<&ReadOptions::group>},
      {"paired",
       test | read | power,
       {flag},
       "For the tests of scores: each row of a wide file is a pair, or a block",
       to<&ReadOptions::paired>},
      {"shape", one_outcome, one_of({"long", "wide", "counts", "alive"}),
       "A row for each value; a column for each group; counts, with a row for each group and a "
       "column for each category; or times, with each group's number alive",
       [](auto& a, auto& s) {
         const auto shape = a.place();
         s.reading.of_counts = shape == 2;
         s.reading.of_alive = shape == 3;
         if (shape < 2) s.reading.wide = shape == 1;
       }},
      {"transpose", one_outcome, {flag}, "The groups are in rows", to<&ReadOptions::transpose>},
      {"header", any_file, one_of({"yes", "no"}, {"1", "0"}),
       "Whether the first row names the columns", to<&ReadOptions::header>},
      {"delimiter", any_file,
       one_of({"comma", "semicolon", "tab", "bar", "space"}, {",", ";", "\\t", "|"}),
       "What separates the cells",
       [](auto& a, auto& s) { s.reading.delimiter = ",;\t| "[a.place()]; }},
      {"encoding",
       any_file,
       {text, "NAME"},
       "The text's encoding, such as windows-1251",
       to<&ReadOptions::encoding>},
      {"decimal", any_file, one_of({"point", "comma"}, {".", ","}), "The decimal mark",
       [](auto& a, auto& s) { s.reading.decimal_mark = ".,"[a.place()]; }},
      {"skip",
       any_file,
       {whole, "LINES"},
       "Lines to pass over at the top",
       to<&ReadOptions::skipped_lines>},
      {"skip_last",
       any_file,
       {whole, "ROWS"},
       "Rows to leave out at the foot, such as totals",
       to<&ReadOptions::skipped_last_rows>},
      {"keep_case",
       any_file,
       {flag},
       "Labels that differ in case are different groups",
       to<&ReadOptions::keep_case>},
      {"sheet",
       any_file,
       {text, "NAME"},
       "The sheet of a workbook, by name or number",
       to<&ReadOptions::sheet>},
      {"where",
       any_file,
       {repeated, "COLUMN=TEXT"},
       "Use only these rows; may be repeated",
       read_conditions},
      {"missing",
       any_file,
       {labels, "9999,-99"},
       "Further codes for a missing value",
       to<&ReadOptions::missing>},
      {"starred", any_file, one_of({"exclude", "keep"}),
       "Values with a star, which Prism writes for excluded ones", to<&ReadOptions::starred>},
      {"levels",
       analysed_file,
       {labels, "poor,fair,good"},
       "The order of values that are words, lowest first",
       [](auto& a, auto& s) { s.reading.levels = two_or_more(a); }},
  };
}

std::vector<Option> data_options() {
  return {
      {"select",
       any_file,
       {labels, "a,b,c"},
       "Use only these groups or variables, in this order",
       [](auto& a, auto& s) { s.reading.select = two_or_more(a); }},
      {"aggregate", one_outcome, one_of({"mean", "median"}),
       "One value for each block and treatment, from repeated runs", to<&ReadOptions::aggregate>},
      {"complete_blocks",
       one_outcome,
       {flag},
       "Drop the blocks that have holes",
       to<&ReadOptions::complete_blocks>},
      {"order",
       any_file,
       {labels, "a,b,c"},
       "The groups, in the order to use",
       to<&ReadOptions::order>},
      {"control", any_file, {text, "LABEL"}, "The group to put first", to<&ReadOptions::control>},
  };
}

std::vector<Option> analysis_options() {
  return {
      {"alpha", table, {numbers, "0.1,0.05,0.01"}, "The levels"},
      {"approximation", table, {flag}, "Add the large-sample value and its true level"},
      {"grid", table, {flag}, "A row for each design and a column for each level, as in textbooks"},
      {"at", pvalue, {number, "X"}, "A decimal or a fraction, taken literally"},
      {"peak", test | scan, {text, "P"}, "For mack-wolfe: the peak's place from 1, or its label"},
      {"curve", power, {flag}, "Add the power at other sizes"},
      {"alpha", power, {number, "0.05"}, "The test's level", to<&Settings::alpha>},
      {"alpha",
       all & ~table,
       {number, "0.05"},
       "The level of the decisions, and of a plot's rejection region",
       to<&Settings::alpha>},
      {"digits",
       on_data,
       {whole, "D"},
       "Round the values to D significant digits",
       to<&Settings::digits>},
      {"alternative", test | scan | table | pvalue | power,
       one_of({"two-sided", "greater", "less"}), "The side of the test",
       [](auto& a, auto& s) { s.alternative = alternative_named(a.text()); }},
      {"adjust", test | power, one_of({"bonferroni", "holm"}),
       "For mann-whitney-pairs and signed-rank-pairs", to<&Settings::adjust>},
      {"adjust", scan, one_of({scan_adjustments.begin(), scan_adjustments.end()}),
       "For the number of outcomes (default bh)", to<&Settings::scan_adjust>},
      {"each_against_rest",
       scan,
       {flag},
       "Test each group against all the others, as for markers",
       to<&Settings::each_against_rest>},
      {"each_against_control",
       scan,
       {flag},
       "Test each of the other groups against the control",
       to<&Settings::each_against_control>},
      {"log1p",
       scan,
       {flag},
       "With either: the values are ln(1 + x), and fold changes are to be of x",
       to<&Settings::log1p>},
      {"two_sided", test | scan, one_of({"distance", "double"}),
       "By the distance from the mean (default), or double the smaller tail",
       to<&Settings::two_sided>},
      {"zeros", test | scan, one_of({"pratt", "drop"}),
       "For signed-rank: rank zero differences (default), or drop them", to<&Settings::zeros>},
      {"variance", on_design | test | power, one_of({"usual", "permutation"}),
       "For log-rank and gehan: each allocation's own (default), or that of the scores",
       to<&Settings::variance>},
      {"null_shift",
       test,
       {number, "D"},
       "Test that the first group exceeds the second by D",
       to<&Settings::null_shift>},
      {"better", test, one_of({"higher", "lower"}), "Rank 1 and the letter a go to the best",
       to<&Settings::better>},
      {"contrast",
       estimate,
       {numbers, "-1,0,1"},
       "A coefficient for each group; they sum to 0",
       [](auto& a, auto& s) { s.contrast = a.numbers(); }},
  };
}

std::vector<Option> work_options() {
  std::vector<std::string_view> algorithm_names = algorithms();
  algorithm_names.insert(algorithm_names.begin(), "auto");
  return {
      {"method", all, one_of({"auto", "exact", "numerical", "monte-carlo", "asymptotic"}),
       "How p is found; auto takes the first that is quick",
       [](auto& a, auto& s) { s.method = method_named(a.text()); }},
      {"method", power, one_of({"auto", "numerical", "monte-carlo"}), "How the power is found",
       [](auto& a, auto& s) { s.method = method_named(a.text()); }},
      {"algorithm", all, one_of(algorithm_names), "How the allocations are counted",
       to<&Settings::algorithm>},
      {"verify",
       all & ~scan,
       {flag},
       "Count again by another algorithm, and compare",
       to<&Settings::verify>},
      {"threads",
       all | power | described,
       {whole, "N"},
       "Default: all cores",
       [](auto& a, auto& s) { s.threads = std::min<std::uint64_t>(a.whole_from(1), INT_MAX); }},
      {"memory",
       all | power | described,
       {text, "8G"},
       "Default: 3/4 of the machine's or container's",
       [](auto& a, auto& s) { s.memory = a.bytes(); }},
      {"seed",
       all | power | described,
       {whole, "S"},
       "For Monte Carlo (default 1)",
       to<&Settings::seed>},
      {"draws", all, {whole, "B"}, "Simulate with this many shuffles (default 100000)", read_draws},
      {"draws", power, {whole, "B"}, "Simulate this many studies", read_draws},
      {"precision",
       power,
       {number, "E"},
       "Simulate until the 99% interval is within this (default 0.005)",
       to<&Settings::precision>},
      {"precision",
       all,
       {number, "R"},
       "Simulate until the 99% interval is within this share of p",
       to<&Settings::precision>},
      {"checkpoint",
       all & ~scan,
       {text, "DIR"},
       "Save exact work there, and go on from it",
       to<&Settings::checkpoint>},
      {"checkpoint_every",
       all & ~scan,
       {number, "SECONDS"},
       "Default: 60",
       to<&Settings::checkpoint_seconds>},
      {"dry_run", all | power, {flag}, "Print the algorithm, time and memory, and stop"},
  };
}

std::vector<Option> output_options() {
  return {{"format", all | list | power | described,
           one_of({"text", "json", "csv", "markdown", "latex", "html"}), "Only a table takes html"},
          {"output",
           all | list | power | described,
           {text, "FILE"},
           "Write there, whole or not at all"},
          {"output", pages, {text, "FOLDER"}, "Where the pages go"},
          {"calculator",
           pages,
           {text, "ADDRESS"},
           "The calculator's page, for links to rows that are not listed"},
          {"plot", all, {text, "FILE.svg"}, "Draw the null distribution, or the diagram of pairs"},
          {"plot", power, {text, "FILE.svg"}, "Draw the power against the size"},
          {"figure", test | estimate, {text, "FILE.svg"}, "Draw the data, with the result"},
          {"log_axis", test | estimate, {flag}, "Give that figure a logarithmic axis"},
          {"value_title", test | estimate, {text, "TEXT"}, "The title of its axis of values"},
          {"group_title", test | estimate, {text, "TEXT"}, "The title of its axis of groups"},
          {"details",
           all | power | described,
           {flag},
           "Add the counts, the method's workings and what other programs print"}};
}

}  // namespace

std::size_t Given::place() const {
  const auto synonym = std::ranges::find(form.synonyms, text());
  return synonym == form.synonyms.end() ? choice(form.choices) : synonym - form.synonyms.begin();
}

std::string_view name_of(Type type) {
  constexpr std::array names{"flag", "text",   "number",  "whole", "choice",
                             "file", "labels", "numbers", "rows",  "repeated"};
  return names.at(static_cast<std::size_t>(type));
}

std::string_view name_of(Section section) {
  constexpr std::array names{"design", "file", "data", "analysis", "work", "output"};
  return names.at(static_cast<std::size_t>(section));
}

const std::vector<Option>& options_of(std::string_view command) {
  static const auto of_commands = [] {
    const std::array sections{design_options(),   file_options(), data_options(),
                              analysis_options(), work_options(), output_options()};
    std::array<std::vector<Option>, command_names.size() + 1> lists;
    for (std::size_t section = 0; section < sections.size(); ++section) {
      for (const Option& option : sections[section]) {
        for (std::size_t place = 0; place < command_names.size(); ++place) {
          if ((option.commands >> place & 1) != 0)
            lists[place].emplace_back(option).section = static_cast<Section>(section);
        }
      }
    }
    return lists;
  }();
  return of_commands[std::ranges::find(command_names, command) - command_names.begin()];
}

}  // namespace exactrank::schema
