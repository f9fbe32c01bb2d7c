// From the words of a command line to a request, and from advice on options back to words.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cli/run.hpp"
#include "io/sheets/sheet.hpp"
#include "schema/options.hpp"

namespace exactrank::cli {
namespace {

struct Command {
  std::string name;
  std::string purpose;
  std::vector<std::string_view> examples;
  bool takes_statistic = true;
  std::string file{};  ///< What its file is, if it takes one.
};

std::vector<Command> all_commands() {
  const std::string data =
      "Delimited text, a Markdown table or an .xlsx workbook, gzipped or not; - is standard input";
  return {{"table",
           "Critical values, for a design or a range of them",
           {"table kruskal-wallis --sizes 35,35,35",
            "table kruskal-wallis --groups 3 --max-size 8 --format csv",
            "table friedman --treatments 3..5 --blocks 2..20 --alpha 0.05,0.01"}},
          {"dist",
           "The whole null distribution",
           {"dist jonckheere --sizes 3,3,3",
            "dist kruskal-wallis --sizes 3,2,3 --ties 2,1,3,1,1 --plot h.svg"}},
          {"pvalue",
           "The probability of at least a given value",
           {"pvalue steel-dwass --sizes 10,10,10,10 --at 4.276",
            "pvalue mann-whitney --sizes 8,8 --at 8 --alternative two-sided",
            "pvalue friedman --treatments 3 --blocks 18 --at 19/3"}},
          {"test",
           "A test or a multiple comparison on data",
           {"test kruskal-wallis yields.csv --figure yields.svg",
            "test jonckheere doses.csv --order low,mid,high --alternative less",
            "test nemenyi runs.csv --value error --group model --block task --plot cd.svg"},
           true,
           data},
          {"estimate",
           "Effects, contrasts and simultaneous intervals",
           {"estimate yields.csv --alpha 0.1 --contrast=-1,0,1"},
           false,
           data},
          {"describe",
           "Each variable by group, with the test that fits it",
           {"describe trial.csv --group arm --categorical stage --format markdown"},
           false,
           data},
          {"power",
           "The power of a design, or the sizes that give a power",
           {"power mann-whitney --shifts 0,1.2 --target 0.8 --plot power.svg",
            "power friedman --blocks 10 --shifts 0,0.4,0.8,1.4",
            "power steel --sizes 12,8,8 --pilot pilot.csv"}},
          {"scan",
           "One test for each of many outcomes",
           {"scan kruskal-wallis metabolites.csv --group diet --plot qq.svg",
            "scan mann-whitney counts.tsv.gz --samples samples.csv --format csv"},
           true,
           data},
          {"list", "The statistics, and what each is for", {"list"}, false},
          {"pages",
           "Web pages, with an index, from a folder of CSV tables",
           {"pages tables/data --output site"},
           false,
           "The folder of STATISTIC.csv files from 'table --format csv'"}};
}

/// The sizes of strata and the ties of blocks are given by the flags for one-way designs.
std::string flag_of(std::string_view option) {
  std::string flag = "--" + std::string(option == "cells"        ? "sizes"
                                        : option == "block_ties" ? "ties"
                                                                 : option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

void add_option(CLI::App& command, const schema::Option& option, api::Request& request) {
  using enum schema::Type;
  const schema::Form& form = option.form;
  const std::string name = flag_of(option.name);
  const auto store = [&request, option, name](const std::vector<std::string>& texts) {
    const schema::Type type = option.form.type;
    // Labels may hold commas, in quotes. Sizes and ties are cut once the design's shape is known.
    const bool cut_later = option.name == "sizes" || option.name == "ties";
    request.options[std::string(option.name)] = {
        name, type == labels                  ? io::split_quoted_list(texts.front())
              : type == numbers && !cut_later ? schema::split_list(texts.front())
              : type == rows                  ? schema::split_list(texts.front(), '/')
                                              : texts};
  };
  const auto store_one = [store](const std::string& value) { store({value}); };
  CLI::Option* added =
      form.type == flag
          ? command.add_flag_function(
                name, [store](std::int64_t count) { store({count > 0 ? "1" : "0"}); }, option.help)
      : form.type == repeated
          ? command.add_option_function<std::vector<std::string>>(name, store, option.help)
                ->allow_extra_args(false)
          : command.add_option_function<std::string>(name, store_one, option.help);
  std::string heading(name_of(option.section));
  heading[0] = static_cast<char>(heading[0] - 'a' + 'A');
  added->type_name(fmt::format("{}{}", form.example, fmt::join(form.choices, "|")))->group(heading);
}

void add_command(CLI::App& app, const Command& own, api::Request& request) {
  CLI::App& command = *app.add_subcommand(own.name, own.purpose);
  command.footer(
      fmt::format("Examples:\n  exactrank {}", fmt::join(own.examples, "\n  exactrank ")));
  const auto add_word = [&](const std::string& option, const std::string& name,
                            const std::string& help) {
    const auto store = [&request, option](const std::string& text) {
      request.options[option] = {option, {text}};
    };
    command.add_option_function<std::string>(name, store, help)->required()->type_name("");
  };
  if (own.takes_statistic) add_word("statistic", "STATISTIC", "A name from 'exactrank list'");
  if (!own.file.empty()) add_word("file", own.name == "pages" ? "FOLDER" : "FILE", own.file);
  for (const schema::Option& option : schema::options_of(own.name)) {
    if (!option.help.empty()) add_option(command, option, request);
  }
}

/// One flag serves for a list and for a list of lists, which a request keeps apart.
void sort_out_design(std::map<std::string, schema::Argument>& options) {
  if (!options.contains("statistic")) return;
  const StatisticInfo info = describe(statistic_named(options.at("statistic").text()));
  const auto cut = [&options](const char* typed, const char* meant, char separator) {
    auto entry = options.extract(typed);
    if (!entry) return;
    entry.key() = meant;
    if (separator != 0) entry.mapped().texts = schema::split_list(entry.mapped().text(), separator);
    options.insert(std::move(entry));
  };
  const bool several = options.contains("sizes")
                           ? options.at("sizes").text().find('/') != std::string::npos
                           : options.contains("blocks");
  const ShapeInfo shape = info.shape_for(several);
  const bool strata = shape.fewest == 0 && shape.most > 1;
  const bool blocks = !shape.unit.empty() && info.shape != Shape::paired;
  cut("sizes", strata ? "cells" : "sizes", strata ? '/' : ',');
  cut("ties", blocks ? "block_ties" : "ties", blocks ? '/' : ',');
  cut("layout", "layout_file", 0);
}

std::string enclosed(std::string_view text, char quote, std::string_view escaped_quote) {
  std::string result(1, quote);
  for (const char& c : text) result += c == quote ? escaped_quote : std::string_view(&c, 1);
  return result + quote;
}

std::string shell_word(const std::string& word) {
  constexpr std::string_view safe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.,/=:+%@";
  if (!word.empty() && word.find_first_not_of(safe) == std::string::npos) return word;
#ifdef _WIN32
  return enclosed(word, '"', "\"\"");
#else
  return enclosed(word, '\'', R"('\'')");
#endif
}

std::string as_flag(const schema::Mention& mention) {
  std::vector<std::string> items = mention.values;
  if (items.empty()) return flag_of(mention.option);
  const bool codes = mention.option == "missing";
  const bool list = items.size() > 1 || codes;
  for (std::string& item : items) {
    if (list && item.find_first_of(",\"") != std::string::npos) item = enclosed(item, '"', "\"\"");
  }
  // A value that starts with a hyphen, as codes often do, could pass for a flag unless it is joined
  // on.
  const std::string value = fmt::format("{}", fmt::join(items, ","));
  return flag_of(mention.option) + (value.starts_with('-') || codes ? "=" : " ") +
         shell_word(value);
}

}  // namespace

api::Request request_from(const std::vector<std::string>& words, std::ostream& out) {
  api::Request request;
  CLI::App app("Exact null distributions, critical values and p-values of rank tests.",
               "exactrank");
  app.set_version_flag("--version", fmt::format("exactrank {}", version));
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n  exactrank table kruskal-wallis --sizes 35,35,35\n  exactrank pvalue jonckheere "
      "--sizes 6,6,6 --at 83\n"
      "  exactrank test friedman scores.csv\n\n'exactrank COMMAND --help' gives a command's "
      "options.");
  std::vector<std::string> names;
  for (const Command& command : all_commands()) {
    add_command(app, command, request);
    names.push_back(command.name);
  }
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Success& asked) {
    app.exit(asked, out);
    return {};
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && !words.front().starts_with('-'))
      throw InvalidInput(fmt::format("unknown command '{}'; the commands are {}", words.front(),
                                     fmt::join(names, ", ")));
    throw schema::Fault("{}; see --help", error.what());
  }
  if (app.get_subcommands().empty()) throw InvalidInput("a command is needed\n\n" + app.help());
  request.command = app.get_subcommands().front()->get_name();
  sort_out_design(request.options);
  return request;
}

schema::Wording flag_wording(const std::vector<std::string>& words) {
  schema::Wording wording{as_flag, "exactrank ", " "};
  for (const std::string& word : words) wording.command += shell_word(word) + " ";
  return wording;
}

}  // namespace exactrank::cli
