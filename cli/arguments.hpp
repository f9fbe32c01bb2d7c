// The command line, as typed.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace exactrank::cli {

using Argument = std::optional<std::string>;

struct Arguments {
  std::string command;  ///< empty if only `message` is wanted
  std::string message;  ///< help, or the version
  std::string statistic;
  std::string file;

  Argument sizes, ties, peak, treatments, blocks, replicates, layout, groups, max_size;
  bool equal = false;

  Argument alpha, at, alternative, adjust, contrast, digits;
  bool approximation = false;

  Argument value, group, block, order, control, shape, header, delimiter, decimal, skip;
  bool keep_case = false;

  Argument method, algorithm, threads, memory, seed, draws, checkpoint, checkpoint_every;
  bool dry_run = false;

  Argument format, output, plot;
};

/// Throws `InvalidInput`.
Arguments parse_arguments(const std::vector<std::string>& words);

}  // namespace exactrank::cli
