// Critical values for many designs and levels.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "exactrank/distribution.hpp"

namespace exactrank {

struct TableRow {
  Design design{};
  Rational alpha = 0;
  Method method = Method::exact;
  std::optional<Critical> critical{};  ///< empty if no attainable value is rare enough

  /// The large-sample critical value, and the exact probability of reaching it.
  struct Approximation {
    double critical = 0;
    double level = 0;
  };
  std::optional<Approximation> approximation{};
  std::vector<std::string> notes{};
  /// The test rejects from this value downwards. With both tails, each critical value has their
  /// joint level; with the lower alone, `critical` is the same as this.
  std::optional<Critical> lower_critical{};
  std::optional<Alternative> alternative{};  ///< as in the request
};

struct TableRequest {
  std::vector<Design> designs{};
  std::vector<Rational> alphas{};
  bool with_approximation = false;  ///< fill `TableRow::approximation` in exact rows
  /// The tails are those that `test` takes for it. If it is empty, the table is of the upper tail.
  std::optional<Alternative> alternative{};
};

/// Hands over the rows as they are found, for each design and then each alpha in the order given.
/// Designs that one sweep passes through share that sweep. `on_row` runs on the calling thread.
void table(Statistic statistic, const TableRequest& request,
           const std::function<void(const TableRow&)>& on_row, const Options& options = {});

std::vector<TableRow> table(Statistic statistic, const TableRequest& request,
                            const Options& options = {});

Plan plan_table(Statistic statistic, const TableRequest& request, const Options& options = {});

}  // namespace exactrank
