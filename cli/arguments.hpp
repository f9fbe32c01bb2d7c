// The command line, as typed.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank::cli {

using Argument = std::optional<std::string>;

struct Arguments {
  std::string command;  ///< empty if only `message` is wanted
  std::string message;  ///< help, or the version
  std::vector<std::string> words;
  std::string statistic;
  std::string file;

  Argument sizes, ties, peak, treatments, blocks, replicates, layout, groups, max_size;
  Argument range_ties, zeros;
  bool equal = false, one_sided = false;

  Argument alpha, at;
  bool approximation = false;

  Argument value, group, block, order, control, shape, header, delimiter, decimal, skip;
  Argument sheet, skip_last, select, missing, levels, aggregate, samples;
  std::vector<std::string> where;
  bool keep_case = false, transpose = false, complete_blocks = false;

  std::map<std::string, Argument, std::less<>> options;  ///< those of schema/options.hpp
  bool dry_run = false;

  Argument format, output, plot;
};

/// "--checkpoint-every" for "checkpoint_every".
std::string flag_of(std::string_view option);

/// Throws `InvalidInput`.
Arguments parse_arguments(const std::vector<std::string>& words);

}  // namespace exactrank::cli
