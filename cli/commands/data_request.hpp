// From the command line's options to the data that they describe.
#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "cli/input/dataset.hpp"

namespace exactrank::cli {

ReadOptions read_options_from(const Arguments& arguments, const StatisticInfo& info);

/// A number is a place if there is such a place; anything else is a label.
int peak_from(const std::string& typed, const Dataset& data);

Dataset dataset_from(const Arguments& arguments, const StatisticInfo& info,
                     Environment& environment);

/// To append to the library's refusal: the options that would fit these data to the statistic.
std::string advice_on_shape(const Dataset& data, const StatisticInfo& info);

}  // namespace exactrank::cli
