// The commands on observations, which come from a file or with the request.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "api/call.hpp"
#include "io/matrix/matrix.hpp"
#include "report/figure/figure.hpp"
#include "report/prose.hpp"
#include "schema/records.hpp"

namespace exactrank::api {
namespace {

/// What the user has said about the file, with what the statistic needs of it.
schema::ReadOptions reading_for(const Call& call, const StatisticInfo& info) {
  schema::ReadOptions options = call.settings.reading;
  options.of_variables = info.shape == Shape::correlation;
  options.two_way = (info.two_way() && !options.of_variables) ||
                    (info.takes_blocks && (options.block || options.paired));
  if (options.event && !info.takes_censored)
    throw Fault("{event} is for the tests of censored times, log-rank and gehan");
  if (call.has("against") && (!options.of_variables || call.has("group")))
    throw Fault("{against} is for spearman and kendall, and takes the place of {group}");
  if (options.paired && !options.two_way && !options.of_variables)
    throw Fault("{} takes independent groups; for pairs use signed-rank or fisher-pitman",
                info.name);
  if (options.of_variables && (options.aggregate || options.block))
    throw Fault("a correlation takes a row for each unit, and no {block} or {aggregate}");
  options.equal_replicates = info.shape == Shape::replicated_blocks;
  if (info.needs_values || info.takes_censored) options.measures_for = info.name;
  if (call.settings.null_shift != 0) options.measures_for = "a null shift";
  if (options.two_way) return options;
  if (options.aggregate && !options.block)
    throw Fault("for independent groups, {aggregate} needs {block} to name the column of subjects");
  if (options.complete_blocks || (options.block && !options.aggregate)) {
    throw Fault("{} is for two-way statistics, such as friedman; this one takes independent groups",
                schema::Mention{options.complete_blocks ? "complete_blocks" : "block"});
  }
  return options;
}

io::File samples_file(const Call& call) {
  if (call.get("file").text() == "-" && call.get("samples").text() == "-")
    throw InvalidInput("standard input can be the matrix or the samples, but not both");
  return call.load("samples");
}

io::Dataset dataset_in_file(const Call& call, const StatisticInfo& info) {
  schema::ReadOptions options = reading_for(call, info);
  options.takes_differences = info.shape == Shape::paired;
  options.of_times = info.takes_censored;
  if (!call.has("samples")) return io::read_dataset(call.load("file"), options);
  if (options.of_times || options.of_variables)
    throw Fault("{} takes a single file, and no {samples}", info.name);
  if (options.count || options.of_counts || options.wide || options.transpose ||
      (options.aggregate && !options.two_way))
    throw Fault("{samples} settles the file's shape, so no other option may describe it");
  io::File samples = samples_file(call);
  return io::Matrix(call.load("file"), std::move(samples), options).one_outcome();
}

io::Dataset dataset_in_request(Call& call) {
  Request& request = call.request;
  const bool two_way = !request.blocks.cells.empty();
  if (!two_way) request.blocks.cells.push_back(std::move(request.groups));
  io::Dataset data{two_way, call.get("labels").texts, std::move(request.blocks)};
  data.categories = call.get("categories").texts;
  if (call.has("counts")) data.set_counts(call.get("counts").integers());
  if (call.has("censored")) data.set_censored(call.get("censored").integers());
  return data;
}

/// Gives the settings the groups' labels, and the peak. A whole number is the peak's place, unless
/// there is no such place and a group has it for a label.
void name_groups(Call& call, const std::vector<std::string>& labels) {
  call.settings.labels = labels;
  if (!call.has("peak")) return;
  const schema::Argument peak = call.get("peak");
  const std::string& typed = peak.text();
  const bool digits = !typed.empty() && typed.size() < 9 &&
                      typed.find_first_not_of("-0123456789") == std::string::npos;
  const int place = digits ? peak.integer() : 0;
  const bool is_place = digits && ((place >= 1 && place <= std::ssize(labels)) ||
                                   std::ranges::count(labels, typed) == 0);
  call.settings.peak =
      is_place ? place : static_cast<int>(io::find_label(labels, "peak", typed)) + 1;
}

/// The options that would fit a file's data to the statistic.
schema::Message advice_on_shape(const io::Dataset& data, const StatisticInfo& info) {
  if ((info.shape == Shape::two_groups || info.shape == Shape::paired) && data.labels.size() > 2)
    return schema::Message(". {} would compare two of them",
                           schema::Mention{"select", {data.labels[0], data.labels[1]}});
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
  if (!data.two_way || !info.two_way() || info.shape == Shape::strata) return std::string();
  const bool holes =
      info.shape == Shape::replicated_blocks
          ? fewest < most
          : fewest == 0 && info.shape != Shape::incomplete_blocks && info.shape != Shape::paired;
  const bool runs = most > 1 && (info.shape != Shape::replicated_blocks || fewest < most);
  return schema::Message(
      "{}{}", schema::Message(holes ? ". {complete_blocks} drops the blocks that have holes" : ""),
      schema::Message(runs ? ". {aggregate=mean}, or median, makes one value of each cell's runs. "
                             "If several columns name the blocks, list them all in {block}"
                           : ""));
}

/// Returns what `analyse` does. If that refuses a file's data, it adds what would help.
template <class Analyse>
auto with_advice(const Call& call, const io::Dataset& data, const StatisticInfo& info,
                 const Analyse& analyse) try {
  return analyse();
} catch (const InvalidInput& fault) {
  if (!call.has("file")) throw;
  throw Fault("{}{}", fault.what(), advice_on_shape(data, info));
}

/// Adds all the notes to the reply. CSV has no room to say how the file was read, so that is noted
/// too.
report::DataAccount account_of(Call& call, const io::Dataset& data,
                               const std::vector<std::string>& notes) {
  call.add_notes(data.notes);
  call.add_notes(notes);
  report::DataAccount account{data.two_way, data.description, call.reply.notes, data.categories};
  if (call.report() != nullptr && call.report()->format == report::Format::csv)
    call.reply.notes.insert(call.reply.notes.begin(), data.description.begin(),
                            data.description.end());
  return account;
}

std::string plot_of(const StatisticInfo& info, const TestResult& result, const Options& options) {
  if (info.pairs != Pairs::none) return report::comparison_plot(info, result);
  report::DistributionPlot plot{info,         result.design,   nullptr,
                                result.alpha, result.critical, result.lower_critical,
                                result.value};
  if (result.alternative == Alternative::less && !result.lower_critical && result.critical) {
    std::ranges::reverse(plot.design.ties);  // the test was of negated data
  }
  if (!result.anova.empty()) {  // a one-way design with the same degrees of freedom
    plot.design = Design::one_way(std::vector(result.groups.size(), 1));
    plot.design.sizes[0] += static_cast<int>(result.anova.back().df);
  }
  return with_distribution(std::move(plot), result.method, options);
}

}  // namespace

io::Dataset dataset_for(Call& call, const StatisticInfo& info, bool takes_counts) {
  io::Dataset data = call.has("file") ? dataset_in_file(call, info) : dataset_in_request(call);
  if (!takes_counts) data.write_out_counts();
  if (call.has("value_title")) data.value_title = call.get("value_title").text();
  if (call.has("group_title")) data.group_title = call.get("group_title").text();
  if (call.is_on("log_axis")) report::check_log_axis(data);
  return data;
}

void test_command(Call& call) {
  const StatisticInfo info = call.statistic();
  const TestOptions& options = call.settings;
  io::Dataset data = dataset_for(call, info, info.shape == Shape::strata || !info.two_way());
  call.settings.counts = data.listed_counts();
  call.settings.censored = data.listed_censored();
  if (options.better) {
    data.description.push_back(fmt::format("{} values are better, and rank 1 is the best.",
                                           options.better == Better::higher ? "Higher" : "Lower"));
  }
  name_groups(call, data.labels);
  const auto on_data = [&](const auto& analyse) {
    return with_advice(call, data, info, [&] {
      return data.two_way ? analyse(data.blocks) : analyse(data.groups());
    });
  };
  if (call.is_on("dry_run"))
    return call.report_plan(
        on_data([&](const auto& own) { return plan_test(info.statistic, own, options); }));

  const TestResult result =
      on_data([&](const auto& own) { return test(info.statistic, own, options); });
  call.answer(result);
  call.add_drawing("plot", [&] { return plot_of(info, result, options); });
  const report::DataAccount account = account_of(call, data, result.notes);
  call.add_to_answer("sentence", report::sentence_of(info, result, account));
  call.add_drawing("figure",
                   [&] { return report::figure_of(info, result, data, call.is_on("log_axis")); });
  for (report::Report* out : call.reports()) report::report_test(*out, info, result, account);
}

void estimate_command(Call& call) {
  const io::Dataset data = dataset_for(call, {.name = "estimate", .needs_values = true});
  name_groups(call, data.labels);
  const EstimateOptions options = call.settings.for_estimate();
  if (call.is_on("dry_run")) return call.report_plan(plan_estimate(data.groups(), options));

  const Estimates result = estimate(data.groups(), options);
  call.answer(result);
  call.add_drawing("plot", [&] { return report::estimate_plot(result); });
  const report::DataAccount account = account_of(call, data, result.notes);
  call.add_to_answer("sentence", report::sentence_of(result, account));
  call.add_drawing("figure",
                   [&] { return report::figure_of(result, data, call.is_on("log_axis")); });
  for (report::Report* out : call.reports())
    report::report_estimates(*out, result, options.alpha, call.get("contrast").texts, account);
}

void scan_command(Call& call) {
  const StatisticInfo info = call.statistic();
  check_alpha(call.settings.alpha);
  Outcomes& outcomes = call.request.outcomes;
  io::Dataset data{.labels = call.get("labels").texts};
  report::OutcomeNames name_of_outcome = [names = call.get("outcomes").texts](std::size_t i) {
    return i < names.size() ? names[i] : std::to_string(i + 1);
  };
  std::optional<io::Matrix> matrix;
  if (call.has("file")) {
    std::optional<io::File> samples;
    if (call.has("samples")) samples = samples_file(call);
    matrix.emplace(call.load("file"), std::move(samples), reading_for(call, info));
    data = std::move(matrix->data);
    name_of_outcome = [&matrix](std::size_t i) { return matrix->name_of(i); };
    outcomes = matrix->outcomes();
    // A faulty cell becomes its outcome's error, as text.
    outcomes.read = [&](std::size_t outcome, std::span<double> values) {
      try {
        matrix->outcomes().read(outcome, values);
      } catch (const Fault& fault) {
        throw InvalidInput(call.front.wording.of(fault.message));
      }
    };
  }
  name_groups(call, data.labels);
  const ScanOptions options = call.settings.for_scan();
  if (call.is_on("dry_run"))
    return call.report_plan(with_advice(
        call, data, info, [&] { return plan_scan(info.statistic, outcomes, options); }));

  Scan result =
      with_advice(call, data, info, [&] { return scan(info.statistic, outcomes, options); });
  call.add_drawing("plot",
                   [&] { return report::quantile_plot(info, result, call.settings.alpha); });
  std::vector<std::string> notes = result.notes;
  if (call.report() != nullptr && !call.report()->for_people() && !result.errors.empty())
    notes.push_back(fmt::format("{} could not be tested; the column 'error' says why.",
                                schema::counted(result.errors.size(), "outcome")));
  const report::DataAccount account = account_of(call, data, notes);
  for (report::Report* out : call.reports())
    report::report_scan(*out, result, name_of_outcome, call.settings, account);
  if (call.front.takes_results) call.reply.result = schema::columns_of(std::move(result));
}

// Without a statistic, the data are in blocks only if a column is named for them.
void read_command(Call& call) {
  const io::Dataset data = dataset_for(
      call, call.has("statistic")
                ? call.statistic()
                : StatisticInfo{.takes_blocks = true, .takes_censored = call.has("event")});
  call.add_notes(data.notes);
  std::vector<std::string> blocks;
  for (std::size_t b = 0; data.two_way && b < data.blocks.cells.size(); ++b)
    blocks.push_back(data.block_label(b));
  schema::Fields fields;
  fields.add("labels", data.labels).add("blocks", blocks).add("cells", data.blocks.cells);
  fields.add("categories", data.categories);
  if (!data.censored.empty()) fields.add("censored", data.censored);
  call.reply.result =
      fields.add("description", data.description).add("notes", call.reply.notes).done();
}

}  // namespace exactrank::api
