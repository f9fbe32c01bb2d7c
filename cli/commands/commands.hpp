#pragma once

#include "cli/arguments.hpp"
#include "cli/run.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::cli {

void table_command(const Arguments& arguments, Environment& environment);
void dist_command(const Arguments& arguments, Environment& environment);
void pvalue_command(const Arguments& arguments, Environment& environment);
void test_command(const Arguments& arguments, Environment& environment);
void estimate_command(const Arguments& arguments, Environment& environment);
void scan_command(const Arguments& arguments, Environment& environment);
void list_command(const Arguments& arguments, Environment& environment);
void pages_command(const Arguments& arguments, Environment& environment);

}  // namespace exactrank::cli
