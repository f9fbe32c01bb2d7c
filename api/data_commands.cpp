// The commands on observations, which come from a file or with the request.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "api/arrange.hpp"
#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/prose.hpp"
#include "schema/records.hpp"

namespace exactrank::api {
namespace {

/// A whole number is the peak's place, unless there is no such place and a group has it for a
/// label.
void find_peak(Call& call, const std::vector<std::string>& labels) {
  if (call.has("peak_label"))
    call.settings.peak =
        1 + static_cast<int>(io::find_label(labels, "peak", call.get("peak_label").text()));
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
  const ShapeInfo shape = describe(info.shape);
  const std::vector<std::string>& labels = data.study.group.names;
  if (std::ssize(labels) > shape.groups)
    return schema::Message(". {} would compare two of them",
                           schema::Mention{"select", {labels[0], labels[1]}});
  if (!info.needs(Role::block) || data.study.outcome.empty()) return std::string();
  int fewest = ShapeInfo::any;
  int most = 0;
  for (const std::vector<int>& block : cell_sizes(data.study)) {
    fewest = std::min(fewest, std::ranges::min(block));
    most = std::max(most, std::ranges::max(block));
  }
  const bool unequal = shape.fewest > 0 && shape.most > 1 && fewest < most;
  const bool holes = unequal || fewest < shape.fewest;
  const bool runs = most > shape.most || (unequal && most > 1);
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
  report::DataAccount account{data.study.has(Role::block), data.description, call.reply.notes,
                              data.categories};
  if (call.report() != nullptr && call.report()->format == report::Format::csv)
    call.reply.notes.insert(call.reply.notes.begin(), data.description.begin(),
                            data.description.end());
  return account;
}

void add_sentences(Call& call, const report::Sentences& sentences) {
  call.add_to_answer("sentence", sentences.joined());
  call.add_to_answer("methods_sentence", sentences.methods);
  call.add_to_answer("results_sentence", sentences.results);
}

void answer_briefly(Call& call, const StatisticInfo& info, const io::Dataset& data) {
  const std::optional<TestResult> result = test_briefly(info.statistic, data.study, call.settings);
  if (!result) return;
  call.add_notes(data.notes);
  call.add_notes(result->notes);
  call.reply.result = schema::brief_record_of(*result, call.reply.notes);
}

std::string plot_of(const StatisticInfo& info, const TestResult& result, const Options& options) {
  if (info.pairs != Pairs::none) return report::comparison_plot(info, result);
  report::DistributionPlot plot{info,         result.design,   nullptr,
                                result.alpha, result.critical, result.lower_critical,
                                result.value};
  if (result.alternative == Alternative::less && !result.lower_critical && result.critical)
    reverse_ties(plot.design);
  // The analysis of variance is drawn as a one-way design with the same degrees of freedom.
  if (!result.anova.empty()) {
    std::vector sizes(result.groups.size(), 1);
    sizes[0] += static_cast<int>(result.anova.back().df);
    plot.design = Design::one_way(sizes);
    plot.names_design = false;
  }
  return with_distribution(std::move(plot), result.method, options);
}

}  // namespace

void test_command(Call& call) {
  StatisticInfo info = call.statistic();
  const TestOptions& options = call.settings;
  io::Dataset data = dataset_for(call, info);
  if (call.is_on("log_axis")) report::check_log_axis(data.study);
  if (options.better) {
    data.description.push_back(fmt::format("{} values are better, and rank 1 is the best.",
                                           options.better == Better::higher ? "Higher" : "Lower"));
  }
  find_peak(call, data.study.group.names);
  if (call.is_on("dry_run")) {
    return call.report_plan(with_advice(
        call, data, info, [&] { return plan_test(info.statistic, data.study, options); }));
  }
  if (call.request.brief) return answer_briefly(call, info, data);
  TestResult result =
      with_advice(call, data, info, [&] { return test(info.statistic, data.study, options); });
  info = describe(result.statistic);  // Subjects that are blocks call for the form with strata.
  const report::DataAccount account = account_of(call, data, result.notes);
  result.notes = account.notes;
  report::take_names(result, data);
  call.answer(result);
  call.add_to_answer("title", std::string(info.title));
  call.add_to_answer("symbol", std::string(info.symbol));
  call.add_drawing("plot", [&] { return plot_of(info, result, options); });
  add_sentences(call, report::sentences_of(info, result, account));
  call.add_drawing("figure", [&] {
    return report::family_of(info).figure(info, result, data, call.is_on("log_axis"));
  });
  for (report::Report* out : call.reports()) report::report_test(*out, info, result, account);
}

void estimate_command(Call& call) {
  const io::Dataset data = dataset_for(call, {.name = "estimate", .needs_values = true});
  if (call.is_on("log_axis")) report::check_log_axis(data.study);
  const EstimateOptions options = call.settings.for_estimate();
  if (call.is_on("dry_run")) return call.report_plan(plan_estimate(data.study, options));

  Estimates result = estimate(data.study, options);
  const report::DataAccount account = account_of(call, data, result.notes);
  result.notes = account.notes;
  report::take_names(result.groups, data);
  call.answer(result);
  call.add_drawing("plot", [&] { return report::estimate_plot(result); });
  add_sentences(call, report::sentences_of(result, account));
  call.add_drawing("figure",
                   [&] { return report::figure_of(result, data, call.is_on("log_axis")); });
  for (report::Report* out : call.reports())
    report::report_estimates(*out, result, options.alpha, call.get("contrast").texts, account);
}

void scan_command(Call& call) {
  const StatisticInfo info = call.statistic();
  check_alpha(call.settings.alpha);
  Outcomes& outcomes = call.request.outcomes;
  report::OutcomeNames name_of_outcome = [names = call.get("outcomes").texts](std::size_t i) {
    return i < names.size() ? names[i] : std::to_string(i + 1);
  };
  const std::unique_ptr<io::Matrix> matrix = call.has("file") ? matrix_for(call, info) : nullptr;
  const io::Dataset data = matrix ? std::move(matrix->data) : samples_for(call, info, outcomes);
  if (matrix) {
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
  find_peak(call, data.study.group.names);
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
  result.notes = call.reply.notes;
  if (call.front.takes_results) call.reply.result = schema::columns_of(std::move(result));
}

// Without a statistic, the data are in blocks only if a column is named for them.
void read_command(Call& call) {
  io::Dataset data = dataset_for(
      call, call.has("statistic")
                ? call.statistic()
                : StatisticInfo{.family = call.has("event") || call.has("event_counts") ||
                                                  call.settings.reading.of_alive
                                              ? Family::times
                                              : Family::groups,
                                .takes_blocks = true});
  call.add_notes(data.notes);
  if (data.study.has(Role::cluster))
    data.description.emplace_back("Each value is a subject's median.");
  Study study = by_subject(data.study, false).study;
  write_out_counts(study);
  schema::Fields fields;
  fields.add("labels", study.has(Role::group)
                           ? study.group.names
                           : std::vector{study.covariate_name, study.outcome_name});
  fields.add("blocks", study.block.names).add("cells", study.cells().cells);
  fields.add("categories", data.categories);
  if (study.has(Role::event))
    fields.add(
        "censored",
        study.cells(std::vector<double>(study.censored.begin(), study.censored.end())).cells);
  call.reply.result =
      fields.add("description", data.description).add("notes", call.reply.notes).done();
}

}  // namespace exactrank::api
