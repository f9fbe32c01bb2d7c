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
#include "schema/message.hpp"
#include "schema/options.hpp"

namespace exactrank::report {

using Lines = std::vector<std::string>;

void report_statistics(Report& report);
void report_plan(Report& report, const Plan& plan);

void report_distribution(Report& report, const StatisticInfo& info, const Design& design,
                         const Distribution& null, const Options& options);
/// What `pvalue` was asked.
struct TailQuestion {
  std::string typed;  ///< This is the value as the user wrote it, and `x` is what that stands for.
  Rational x;
  std::optional<Alternative> alternative;
  std::optional<Rational> centre;
};
/// Returns the notes.
Lines report_pvalue(Report& report, const StatisticInfo& info, const Design& design,
                    const TailQuestion& asked, const PValue& result);
/// Which tails an alternative takes.
struct Tails {
  bool lower = false;
  bool upper = true;
};
Tails tails_of(const StatisticInfo& info, std::optional<Alternative> alternative, bool has_centre);

/// Begins a table of critical values. The caller adds its rows as they are found, and ends it.
void begin_critical_values(Report& report, const StatisticInfo& info, const TableRequest& request,
                           Method method, const Options& options, Tails tails);
void end_critical_values(Report& report, bool some_have_none);
/// Writes those rows whole, with a line for each design and a column for each level.
void report_grid(Report& report, const StatisticInfo& info, const TableRequest& request,
                 Method method, const Options& options, Tails tails, const std::vector<Json>& rows);

/// What a report says of the data behind its result.
struct DataAccount {
  bool two_way = false;
  Lines description{};  ///< How the file was read, if there was one.
  Lines notes{};        ///< Those of the reader, and then those of the analysis.
  Lines categories{};   ///< If the values are grades, these are their names, for 1, 2, ….
};

void report_test(Report& report, const StatisticInfo& info, const TestResult& result,
                 const DataAccount& data);
void report_estimates(Report& report, const Estimates& result, const Rational& alpha,
                      const Lines& contrast, const DataAccount& data);

using OutcomeNames = std::function<std::string(std::size_t outcome)>;
void report_scan(Report& report, const Scan& result, const OutcomeNames& name_of_outcome,
                 const schema::Settings& settings, const DataAccount& data);

/// What a table of groups shows beside their quartiles. A variable has its mean. The shares of
/// categories take the quartiles' place.
enum class Level { mean_rank, mean, events, variable, quartiles, shares };

/// The table of groups that the reports of a test and of estimates open with. `effects` has one for
/// each group, or is empty.
void report_groups(Report& report, const DataAccount& data, const std::vector<GroupSummary>& groups,
                   Level level, const std::vector<double>& effects = {},
                   const std::vector<Category>& categories = {});

struct DistributionPlot {
  StatisticInfo info;
  Design design;
  const Distribution* null;  ///< null if there is only the continuous law
  Rational alpha;
  std::optional<Critical> upper{};
  std::optional<Critical> lower{};
  std::optional<double> observed{};
  bool names_design = true;  ///< This is false if the design only stands in for the true one.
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

struct PageLinks {
  bool index = false;
  std::string calculator{};  ///< This is its address, if there is one to compute other rows.
};

/// `csv` is what `table --format csv` writes. That does not show ties within blocks, so `tied` says
/// whether there are any.
Page table_page(const StatisticInfo& info, std::string csv, const PageLinks& links,
                bool tied = false);

std::string index_page(const std::vector<Page>& pages, const PageLinks& links);

}  // namespace exactrank::report
