// Tails and critical values of two samples, for the algorithms that count one tail at a time.
#pragma once

#include <cstdint>
#include <functional>

#include "engine/model/job.hpp"
#include "engine/model/two_samples.hpp"

namespace exactrank::engine {

/// Returns the number of samples whose excess is at most this, which is from 0 to before the range.
using CountUpTo = std::function<BigInt(std::int64_t excess)>;

/// No excess is counted twice.
Answer search_excesses(const Job& job, const TwoSampleForm& form, const CountUpTo& count);

}  // namespace exactrank::engine
