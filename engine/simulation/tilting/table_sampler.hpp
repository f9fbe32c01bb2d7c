// Far tails of a statistic of a table's cells, from independent draws of whole tables.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/simulation/tilting/union_sampler.hpp"

namespace exactrank::engine {

/// It answers every threshold. The result depends on the seed, and not on the threads.
UnionAnswer sample_tables(const Path& path, const std::vector<Value>& thresholds,
                          const Precision& precision, std::uint64_t seed, const Context& context);

}  // namespace exactrank::engine
