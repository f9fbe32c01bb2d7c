// The commands that need a design alone: table, dist and pvalue.
#include <algorithm>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "api/call.hpp"

namespace exactrank::api {
namespace {

/// Half a unit in the last place of a decimal as typed; 0 for a fraction.
Rational rounding_margin(std::string typed) {
  if (typed.find('/') != std::string::npos) return 0;
  const std::size_t end = std::min(typed.size(), typed.find_first_of("eE"));
  const std::size_t last = typed.find_last_of("0123456789", end);
  for (std::size_t i = 0; i < end; ++i) {
    if (typed[i] >= '0' && typed[i] <= '9') typed[i] = i == last ? '1' : '0';
  }
  return abs(schema::Argument{"at", {typed}}.number()) / 2;
}

/// Returns the design in the form that the alternative asks for.
Design signed_form(const Call& call, const StatisticInfo& info, Design design) {
  if (call.settings.alternative) design.take_sides(info, *call.settings.alternative);
  return design;
}

std::optional<Rational> centre_of(const Call& call, const StatisticInfo& info,
                                  const Design& design) {
  return centre(info.statistic, signed_form(call, info, design));
}

/// A value that the statistic can never take is most likely that of another, such as a rank sum.
void check_range(const StatisticInfo& info, const Design& design, const schema::Argument& at) {
  const std::optional<std::pair<double, double>> range = range_of(info.statistic, design);
  if (!range) return;
  const auto [lowest, highest] = *range;
  const double x = to_double(at.number());
  if (std::max(lowest - x, x - highest) <= 1e-9 * (highest - lowest) / 2) return;
  throw Fault("{} lies from {} to {} in this design, so it cannot be {}. {}", info.symbol,
              report::rounded_number(lowest), report::rounded_number(highest), at.text(),
              info.definition);
}

/// Draws the row's distribution, with its rejection region.
std::string plot_of_row(const Call& call, const StatisticInfo& info, const TableRow& row,
                        std::optional<double> observed) {
  const report::Tails tails =
      report::tails_of(info, row.alternative, centre_of(call, info, row.design).has_value());
  Design design = signed_form(call, info, row.design);
  if (row.alternative == Alternative::less && !tails.lower && !info.falls) reverse_ties(design);
  return with_distribution(
      {info, design, nullptr, row.alpha, tails.upper ? row.critical : std::nullopt,
       row.lower_critical, observed},
      row.method, call.settings);
}

}  // namespace

void table_command(Call& call) {
  const StatisticInfo info = call.statistic();
  const bool as_page = call.report() != nullptr && call.report()->format == report::Format::html;
  const TableRequest request{designs_of(call, info),
                             call.get("alpha", {"0.1", "0.05", "0.01"}).numbers(),
                             call.is_on("approximation") || as_page, call.settings.alternative};
  if (call.is_on("dry_run"))
    return call.report_plan(plan_table(info.statistic, request, call.settings));

  // A page is made from the CSV, as the published ones are.
  std::ostringstream csv;
  const auto csv_report = report::make_report(report::Format::csv, csv);
  std::vector<report::Report*> targets = call.reports();
  if (as_page) targets.front() = csv_report.get();
  schema::Node::List records;
  std::optional<TableRow> first;
  std::size_t rows = 0;
  bool some_have_none = false;
  const bool by_row = call.settings.method == Method::automatic && request.designs.size() > 1;
  const bool as_grid = call.is_on("grid");
  if (as_grid && request.with_approximation)
    throw Fault(
        "{grid} has critical values alone, and goes with neither {approximation} nor a page");
  std::vector<report::Json> held;
  const auto method_of = [by_row](const TableRow& row) {
    return by_row ? Method::automatic : row.method;
  };
  const auto tails_of = [&](const TableRow& row) {
    return report::tails_of(info, request.alternative,
                            request.alternative && centre_of(call, info, row.design));
  };
  const auto add_row = [&](const TableRow& row) {
    if (call.front.takes_results) records.push_back(schema::record_of(row));
    call.add_notes(row.notes);
    if (!first) first = row;
    if (as_grid) return held.push_back(report::json_of(row));
    for (report::Report* out : targets) {
      if (rows == 0)
        report::begin_critical_values(*out, info, request, method_of(row), call.settings,
                                      tails_of(row));
      out->row(report::json_of(row));
    }
    some_have_none |= !row.critical;
    if (++rows % request.alphas.size() == 0 && call.report() != nullptr) call.stream().flush();
  };
  table(info.statistic, request, add_row, call.settings);
  call.reply.result = {std::move(records)};
  call.add_drawing("plot", [&] { return plot_of_row(call, info, first.value(), {}); });
  for (report::Report* out : targets) {
    if (as_grid) {
      report::report_grid(*out, info, request, method_of(first.value()), call.settings,
                          tails_of(first.value()), held);
    } else {
      report::end_critical_values(*out, some_have_none);
    }
  }
  const Design& design = request.designs.front();
  if (as_page) call.stream() << report::table_page(info, csv.str(), {}, design.tied()).html;
}

void dist_command(Call& call) {
  const StatisticInfo info = call.statistic();
  const Design design = designs_of(call, info).at(0);
  const Rational& alpha = call.settings.alpha;
  check_alpha(alpha);
  if (call.is_on("dry_run"))
    return call.report_plan(plan_distribution(info.statistic, design, call.settings));

  const Distribution& null =
      call.reply.distribution.emplace(distribution(info.statistic, design, call.settings));
  call.answer(null);
  call.add_notes(null.notes());
  call.add_drawing("plot", [&] {
    return report::distribution_plot({info, design, &null, alpha, null.critical(alpha)});
  });
  for (report::Report* out : call.reports())
    report::report_distribution(*out, info, design, null, call.settings);
}

// A program says with `at_is_float` whether its number is a float or is exact. A person's may have
// been rounded from an attainable value just below it, so that value is looked for too.
void pvalue_command(Call& call) {
  const StatisticInfo info = call.statistic();
  const Design design = designs_of(call, info).at(0);
  if (!call.has("at")) throw Fault("pvalue needs the value of the statistic, as in {at=5.6}");
  const schema::Argument at = call.get("at");
  const std::optional<Alternative>& alternative = call.settings.alternative;
  const Options& options = call.settings;
  if (call.is_on("dry_run")) {
    return call.report_plan(
        alternative ? plan_pvalue(info.statistic, design, at.number(), *alternative, options)
                    : plan_pvalue(info.statistic, design, at.number(), options));
  }
  report::TailQuestion asked{at.text(), at.number(), alternative, {}};
  if (alternative) asked.centre = centre_of(call, info, design);
  const report::Tails tails = report::tails_of(info, alternative, asked.centre.has_value());
  const bool lower = tails.lower && (!tails.upper || asked.x < *asked.centre);
  Rational x = loosened(asked.x, !call.is_on("at_is_float") ? 0 : lower ? 1 : -1);
  if (tails.lower && tails.upper && lower != (x < *asked.centre)) x = *asked.centre;

  const Rational margin = call.has("at_is_float") ? 0 : rounding_margin(at.text());
  PValue result = alternative ? pvalue(info.statistic, design, x, *alternative, options, margin)
                              : pvalue(info.statistic, design, x, options, margin);
  if (std::min(result.p, 1 - result.p) < 0.05) check_range(info, design, at);
  if (const auto middle =
          alternative || result.p < 0.5 ? std::nullopt : centre(info.statistic, design);
      middle && asked.x < *middle) {
    result.notes.push_back(call.front.wording.of(
        schema::Message("This is the upper tail, but {} lies below the middle, {}. {} gives the "
                        "lower tail, and {alternative=two-sided} both.",
                        at.text(), to_double(*middle),
                        schema::Mention{"alternative", {info.falls ? "greater" : "less"}})));
  }
  call.answer(result);
  call.add_notes(result.notes);
  call.add_drawing("plot", [&] {
    Options beside = options;
    beside.method = result.method == Method::exact ? Method::automatic : result.method;
    beside.checkpoint.clear();
    return plot_of_row(
        call, info,
        table(info.statistic, {{design}, {call.settings.alpha}, false, alternative}, beside).at(0),
        to_double(asked.x));
  });
  for (report::Report* out : call.reports())
    call.add_notes(report::report_pvalue(*out, info, design, asked, result));
}

}  // namespace exactrank::api
