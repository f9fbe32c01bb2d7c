// The two inner loops of every dense sweep, compiled for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/arithmetic/words.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine {

/// Adds weight · words[i] to sum[i] for begin ≤ i < end. Other words near them are read but not
/// used, which the padding of `Buffer` allows.
struct Term {
  const Word* words;
  std::int32_t begin;
  std::int32_t end;
  Word weight;
};

struct VectorLoops {
  /// The loops may read and write this many words beyond the end of `sum`, and read one before it.
  static constexpr std::size_t overrun = 32;

  /// sum = Σ terms, plus the old sum if `keep`.
  using Add = void (*)(Word* sum, std::size_t words, std::span<const Term> terms, bool keep);
  Add add;  ///< takes every weight as 1
  Add add_weighted;
  /// Moves each word's bits above `bits` into the next word: one round of carries.
  using Carry = void (*)(Word* target, const Word* sum, std::size_t words, int bits);
  Carry carry;
  Carry carry_streaming;  ///< writes past the cache, which saves reading the target first
};

/// Lets other threads see what this one has streamed.
void finish_streaming();

VectorLoops vector_loops(InstructionSet set);

}  // namespace exactrank::engine
