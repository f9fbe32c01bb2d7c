#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <sstream>

#include "schema/options.hpp"

namespace exactrank::cli {
namespace {

/// Adds options to a command, under one heading of its help.
class OptionGroup {
 public:
  OptionGroup(CLI::App& command, std::string heading)
      : command_(&command), heading_(std::move(heading)) {}

  const OptionGroup& operator()(const std::string& name, const std::string& placeholder,
                                Argument& target, const std::string& help) const {
    const auto store = [&target](const std::string& text) { target = text; };
    CLI::Option* option =
        placeholder.empty()
            ? command_->add_flag_callback(
                  name, [store] { store("1"); }, help)
            : command_->add_option_function<std::string>(name, store, help)->type_name(placeholder);
    option->group(heading_);
    return *this;
  }
  const OptionGroup& operator()(const std::string& name, bool& target,
                                const std::string& help) const {
    command_->add_flag(name, target, help)->group(heading_);
    return *this;
  }

 private:
  CLI::App* command_;
  std::string heading_;
};

void add_design_options(CLI::App& command, Arguments& a) {
  const OptionGroup add(command, "Design");
  add("--sizes", "5,4,5", a.sizes,
      "The group sizes of a one-way design; for van-elteren, a list for each stratum, joined by /");
  add("--ties", "2,1,3,...", a.ties,
      "The lengths of the runs of equal values, lowest first; for blocks, a list for each, joined "
      "by /");
  add("--peak", "P", a.peak, "The peak group, from 1, for mack-wolfe");
  add("--treatments", "K", a.treatments, "The treatments of a two-way design");
  add("--blocks", "N", a.blocks, "Its blocks");
  add("--replicates", "C", a.replicates, "Its observations in each cell (default 1)");
  add("--layout", "FILE", a.layout,
      "For skillings-mack: a row of 1 and 0 for each block, or a data file");
  add("--range-ties", "2,1,...", a.range_ties,
      "For quade: the runs of equal ranges; signed-rank takes them as --ties");
  add("--zeros", "N", a.zeros, "For signed-rank and sign: how many of the pairs do not differ");
  add("--one-sided", a.one_sided, "For steel, dunn-control, dunnett and van-elteren");
}

void add_data_options(CLI::App& command, Arguments& a) {
  command
      .add_option("FILE", a.file,
                  "Delimited text, a Markdown table or an .xlsx workbook, gzipped or not; - is "
                  "standard input")
      ->required()
      ->type_name("");
  const OptionGroup add(command, "Data");
  add("--group", "COLUMN", a.group, "The column of groups or treatments");
  add("--block", "COLUMN", a.block, "The column of blocks");
  add("--order", "a,b,c", a.order, "All the groups, in the order to use");
  add("--control", "LABEL", a.control, "The group to put first");
  add("--header", "yes|no", a.header, "Whether the first row names the columns");
  add("--delimiter", "NAME", a.delimiter, "comma, semicolon, tab, bar or space");
  add("--decimal", "point|comma", a.decimal, "The decimal mark");
  add("--skip", "LINES", a.skip, "Lines to pass over at the top");
  add("--keep-case", a.keep_case, "Labels that differ in case are different groups");
  add("--skip-last", "ROWS", a.skip_last, "Rows to leave out at the foot, such as totals");
  add("--sheet", "NAME", a.sheet, "The sheet of a workbook, by name or number");
  add("--select", "a,b,c", a.select, "Use only these groups, in this order");
  command.add_option("--where", a.where, "Use only these rows; may be repeated")
      ->type_name("COLUMN=TEXT")
      ->allow_extra_args(false)
      ->group("Data");
  add("--missing", "9999,-99", a.missing, "Further codes for a missing value");
  add("--levels", "poor,fair,good", a.levels, "The order of values that are words, lowest first");
}

void add_shape_options(CLI::App& command, Arguments& a) {
  const OptionGroup add(command, "Data");
  add("--value", "COLUMN", a.value, "The column of values, by name or number");
  add("--shape", "long|wide", a.shape, "A row for each value, or a column for each group");
  add("--transpose", a.transpose, "The groups are in rows");
  add("--aggregate", "mean|median", a.aggregate,
      "One value for each block and treatment, from repeated runs");
  add("--complete-blocks", a.complete_blocks, "Drop the blocks that have holes");
}

void add_library_options(CLI::App& command, Arguments& a) {
  for (const schema::Option& option : schema::options_of(command.get_name())) {
    OptionGroup(command, (option.scope & schema::scope::design) != 0 ? "Work" : "Analysis")(
        flag_of(option.name), std::string(option.placeholder), a.options[std::string(option.name)],
        option.help);
  }
  OptionGroup(command, "Work")("--dry-run", a.dry_run,
                               "Print the algorithm, time and memory, and stop");
}

void add_output_options(CLI::App& command, Arguments& a, bool with_plot) {
  const OptionGroup add(command, "Output");
  add("--format", "NAME", a.format,
      std::string("text, json, csv, markdown, latex") +
          (command.get_name() == "table" ? ", html" : ""));
  add("--output", "FILE", a.output, "Write there, whole or not at all");
  if (with_plot) add("--plot", "FILE.svg", a.plot, "Draw the result too");
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& purpose,
                      const std::vector<std::string_view>& examples) {
  CLI::App& command = *app.add_subcommand(name, purpose);
  command.footer(fmt::format("Examples:\n  exactrank {}", fmt::join(examples, "\n  exactrank ")));
  return command;
}

void add_statistic(CLI::App& command, Arguments& a) {
  command.add_option("STATISTIC", a.statistic, "A name from 'exactrank list'")
      ->required()
      ->type_name("");
}

void add_design_commands(CLI::App& app, Arguments& a) {
  CLI::App& table =
      add_command(app, "table", "Critical values, for a design or a range of them",
                  {"table kruskal-wallis --sizes 35,35,35",
                   "table kruskal-wallis --groups 3 --max-size 8 --format csv",
                   "table friedman --treatments 3..5 --blocks 2..20 --alpha 0.05,0.01"});
  const OptionGroup add(table, "Table");
  add("--alpha", "0.1,0.05,0.01", a.alpha, "The levels");
  add("--groups", "K", a.groups,
      "With --max-size: every one-way design. This and the two-way options take ranges, as in "
      "3..5");
  add("--max-size", "N", a.max_size, "The largest group size");
  add("--equal", a.equal, "Only equal sizes");
  add("--approximation", a.approximation, "Add the large-sample value and its true level");

  CLI::App& dist = add_command(app, "dist", "The whole null distribution",
                               {"dist jonckheere --sizes 3,3,3",
                                "dist kruskal-wallis --sizes 3,2,3 --ties 2,1,3,1,1 --plot h.svg"});
  OptionGroup(dist, "Output")("--alpha", "0.05", a.alpha,
                              "The level of the plot's rejection region");

  CLI::App& pvalue = add_command(app, "pvalue", "The probability of at least a given value",
                                 {"pvalue steel-dwass --sizes 10,10,10,10 --at 4.276",
                                  "pvalue friedman --treatments 3 --blocks 18 --at 19/3"});
  OptionGroup(pvalue, "Options")("--at", "X", a.at, "A decimal or a fraction, taken literally");

  for (CLI::App* command : {&table, &dist, &pvalue}) {
    add_statistic(*command, a);
    add_design_options(*command, a);
    add_library_options(*command, a);
    add_output_options(*command, a, command == &dist);
  }
}

void add_data_commands(CLI::App& app, Arguments& a) {
  CLI::App& test =
      add_command(app, "test", "A test or a multiple comparison on data",
                  {"test kruskal-wallis yields.csv",
                   "test jonckheere doses.csv --order low,mid,high --alternative less",
                   "test nemenyi runs.csv --value error --group model --block task --plot cd.svg"});

  CLI::App& estimate = add_command(app, "estimate", "Effects, contrasts and simultaneous intervals",
                                   {"estimate yields.csv --alpha 0.1 --contrast=-1,0,1"});

  CLI::App& scan =
      add_command(app, "scan", "One test for each of many outcomes",
                  {"scan kruskal-wallis metabolites.csv --group diet --plot qq.svg",
                   "scan mann-whitney counts.tsv.gz --samples samples.csv --format csv"});
  OptionGroup(scan, "Data")(
      "--samples", "FILE", a.samples,
      "Each sample's name, group and perhaps block. FILE then has a row for each outcome");

  for (CLI::App* command : {&test, &scan}) {
    add_statistic(*command, a);
    OptionGroup(*command, "Analysis")("--peak", "P", a.peak,
                                      "For mack-wolfe: the peak's place from 1, or its label");
  }
  for (CLI::App* command : {&test, &estimate}) add_shape_options(*command, a);
  for (CLI::App* command : {&test, &estimate, &scan}) {
    add_data_options(*command, a);
    add_library_options(*command, a);
    add_output_options(*command, a, true);
  }
}

}  // namespace

std::string flag_of(std::string_view option) {
  std::string flag = "--" + std::string(option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

Arguments parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.words = words;
  CLI::App app("Exact null distributions, critical values and p-values of rank tests.",
               "exactrank");
  app.set_version_flag("--version", fmt::format("exactrank {}", version));
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n  exactrank table kruskal-wallis --sizes 35,35,35\n  exactrank pvalue jonckheere "
      "--sizes 6,6,6 --at 83\n"
      "  exactrank test friedman scores.csv\n\n'exactrank COMMAND --help' gives a command's "
      "options.");
  add_design_commands(app, arguments);
  add_data_commands(app, arguments);
  add_output_options(add_command(app, "list", "The statistics, and what each is for", {"list"}),
                     arguments, false);
  CLI::App& pages =
      add_command(app, "pages", "Web pages, with an index, from a folder of CSV tables",
                  {"pages tables/data --output site"});
  pages.add_option("FOLDER", arguments.file, "Holds STATISTIC.csv files from 'table --format csv'")
      ->required()
      ->type_name("");
  OptionGroup(pages, "Options")("--output", "FOLDER", arguments.output, "Where the pages go");

  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
    if (app.get_subcommands().empty()) throw InvalidInput("a command is needed\n\n" + app.help());
    arguments.command = app.get_subcommands().front()->get_name();
  } catch (const CLI::Success& request) {
    std::ostringstream message;
    app.exit(request, message);
    arguments.message = message.str();
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && !words.front().starts_with('-')) {
      throw InvalidInput(
          fmt::format("unknown command '{}'; the commands are table, dist, pvalue, test, estimate, "
                      "scan, list and pages",
                      words.front()));
    }
    throw InvalidInput(fmt::format("{}; see --help", error.what()));
  }
  return arguments;
}

}  // namespace exactrank::cli
