// A study's first table: each variable by group, with its test.
#pragma once

#include <string>
#include <vector>

#include "io/characteristics.hpp"
#include "report/results.hpp"

namespace exactrank::report {

struct DescribedVariable {
  std::string name;
  io::Characteristic::Kind kind;
  TestResult result;
};

struct FirstTable {
  explicit FirstTable(const std::vector<DescribedVariable>& variables);

  Lines headings;
  std::vector<Lines> rows;  ///< These are the cells as they are printed.
  Lines footnotes;
};

/// Says why a variable got its test.
std::string reason_for_test(const DescribedVariable& variable);

void report_first_table(Report& report, const std::vector<DescribedVariable>& variables,
                        const DataAccount& data);

}  // namespace exactrank::report
