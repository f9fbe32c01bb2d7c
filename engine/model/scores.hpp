// Ranks as integers. An observation's score is how many of its block lie below it minus how many
// lie above, which is twice its midrank's distance from the block's mean rank; times the block's
// weight.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

/// The score of a run of `length` equal values that has `below` of the block's `size` under it.
constexpr std::int64_t run_score(std::int64_t below, std::int64_t length, std::int64_t size) {
  return below - (size - below - length);
}

/// Each observation's score, ascending.
std::vector<std::int64_t> scores_of(const Block& block);

/// The gcd of the differences of a block's scores, or 0 if all are equal.
std::int64_t score_spacing(const Block& block);

/// For each m from 0, the sum of the m lowest scores, counted from the lowest in units of
/// `spacing`.
std::vector<int> lowest_sums(const Block& block, std::int64_t spacing);

}  // namespace exactrank::engine
