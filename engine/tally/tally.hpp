// From counts by key, in any order and with repeats, to the answer to a question.
#pragma once

#include <cstddef>
#include <functional>

#include "engine/model/job.hpp"
#include "engine/model/kernel.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "engine/tally/count_table.hpp"

namespace exactrank::engine {

/// `size` keys, each with a count that stands `multiplicity` times.
struct Batch {
  const Coordinate* keys;
  const Word* counts;
  std::size_t size;
  Word multiplicity = 1;
};

using BatchSink = std::function<void(const Batch&)>;

/// Counts that can be read through more than once, a chunk at a time, in parallel.
struct Source {
  std::size_t chunks;
  std::function<void(std::size_t chunk, const BatchSink&)> read;
  double items;        ///< about how many keys there are
  std::size_t digits;  ///< of each count
  int digit_bits;
  BigInt total;  ///< what the counts must sum to
  /// Each count stands for this many allocations, or draws.
  Rational scale = 1;
};

Source source_of(const CountTable& keys, const BigInt& total);

/// Throws `std::logic_error` unless the counts sum to the total.
Answer tally(const Kernel& kernel, const Question& question, const Source& source,
             const Context& context);

/// Roughly how many distinct keys the kernel has.
double distinct_keys(const Kernel& kernel);

/// The cost of `tally` on this many keys.
Cost tally_cost(const Job& job, double items);

}  // namespace exactrank::engine
