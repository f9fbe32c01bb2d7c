// Each kind of result as a report, a plot or a page.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "exactrank/exactrank.hpp"
#include "exactrank/statistic.hpp"
#include "report/report.hpp"
#include "schema/options.hpp"

namespace exactrank::report {

using Lines = std::vector<std::string>;

void report_statistics(Report& report);
void report_plan(Report& report, const Plan& plan);

void report_distribution(Report& report, const StatisticInfo& info, const Design& design,
                         const Distribution& null, const Options& options);
/// `typed` is the value as the user wrote it, and `x` what that stands for. Returns the notes.
Lines report_pvalue(Report& report, const StatisticInfo& info, const Design& design,
                    const std::string& typed, const Rational& x, const PValue& result);
/// Begins a table of critical values. The caller adds its rows as they are found, and ends it.
void begin_critical_values(Report& report, const StatisticInfo& info, const TableRequest& request,
                           Method method, const Options& options);
void end_critical_values(Report& report, bool some_have_none);

/// What a report says of the data behind its result.
struct DataAccount {
  bool two_way = false;
  Lines description{};  ///< How the file was read, if there was one.
  Lines notes{};        ///< Those of the reader, and then those of the analysis.
};

void report_test(Report& report, const StatisticInfo& info, const TestResult& result,
                 const DataAccount& data);
void report_estimates(Report& report, const Estimates& result, const Rational& alpha,
                      const Lines& contrast, const DataAccount& data);

using OutcomeNames = std::function<std::string(std::size_t outcome)>;
void report_scan(Report& report, const Scan& result, const OutcomeNames& name_of_outcome,
                 const schema::Settings& settings, const DataAccount& data);

/// The table of groups that the reports of a test and of estimates open with. `effects` has one for
/// each group, or is empty.
void report_groups(Report& report, const DataAccount& data, const std::vector<GroupSummary>& groups,
                   bool with_ranks, const std::vector<double>& effects = {});

struct DistributionPlot {
  StatisticInfo info;
  Design design;
  const Distribution* null;  ///< null if there is only the continuous law
  Rational alpha;
  std::optional<Critical> upper{};
  std::optional<Critical> lower{};
  std::optional<double> observed{};
};

std::string distribution_plot(const DistributionPlot& plot);

/// A critical-difference diagram for two-sided rank comparisons; otherwise the pairs, with their
/// intervals if they have any.
std::string comparison_plot(const StatisticInfo& info, const TestResult& result);

/// A scan's observed p-values against those expected if no outcome had an effect.
std::string quantile_plot(const StatisticInfo& info, const Scan& scan, const Rational& alpha);

std::string estimate_plot(const Estimates& estimates);

struct Page {
  StatisticInfo info;
  std::size_t rows;
  std::string html;
};

/// `csv` is what `table --format csv` writes.
Page table_page(const StatisticInfo& info, std::string csv, bool link_to_index);

std::string index_page(const std::vector<Page>& pages);

}  // namespace exactrank::report
