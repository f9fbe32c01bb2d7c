#include "engine/dense/vector_loops.hpp"

#include <array>
#include <cstring>

namespace exactrank::engine {
namespace {

template <int Lanes>
struct Simd {
  // GCC applies a dependent vector_size only to a typedef.
  typedef Word Words __attribute__((vector_size(8 * Lanes)));            // NOLINT(*-use-using)
  typedef std::int32_t Indices __attribute__((vector_size(8 * Lanes)));  // NOLINT(*-use-using)
};

/// Sums `Count` vectors in registers over all the terms. Masks, not branches, cut each term to its
/// extent, because rows are often short and their ends unpredictable.
template <int Lanes, int Count, bool Weighted>
[[gnu::always_inline]] inline void add_vectors(Word* sum, int at, std::span<const Term> terms,
                                               bool keep) {
  using Words = typename Simd<Lanes>::Words;
  using Indices = typename Simd<Lanes>::Indices;
  constexpr std::array<std::int32_t, 16> halves{0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7};
  Indices lane;  // each word's index in both its halves: all sets compare 32-bit lanes
  std::memcpy(&lane, halves.data(), sizeof lane);
  Words total[Count] = {};  // NOLINT(*-c-arrays): std::array would drop the vector attribute
  if (keep) std::memcpy(total, sum + at, sizeof total);
  for (const Term& term : terms) {
    const Indices from_begin = lane + (at - term.begin);
    const Indices from_end = lane + (at - term.end);
#pragma GCC unroll 4
    for (int v = 0; v < Count; ++v) {
      Words words;
      std::memcpy(&words, term.words + at + std::ptrdiff_t{v} * Lanes, sizeof words);
      const Indices inside = (~(from_begin + v * Lanes) & (from_end + v * Lanes)) >> 31;
      words &= reinterpret_cast<Words>(inside);
      if constexpr (Weighted) words *= term.weight;
      total[v] += words;
    }
  }
#pragma GCC unroll 4
  for (int v = 0; v < Count; ++v) {
    std::memcpy(sum + at + std::ptrdiff_t{v} * Lanes, &total[v], sizeof(Words));
  }
}

template <int Lanes, bool Weighted>
[[gnu::always_inline]] inline void add_terms(Word* sum, std::size_t words,
                                             std::span<const Term> terms, bool keep) {
  const int end = static_cast<int>(words);
  int at = 0;
  for (; end - at > 2 * Lanes; at += 4 * Lanes) add_vectors<Lanes, 4, Weighted>(sum, at, terms, keep);
  if (end - at > Lanes) return add_vectors<Lanes, 2, Weighted>(sum, at, terms, keep);
  if (end > at) add_vectors<Lanes, 1, Weighted>(sum, at, terms, keep);
}

template <int Lanes>
[[gnu::always_inline]] inline void carry_words(Word* target, const Word* sum, std::size_t words,
                                               int bits) {
  using Words = typename Simd<Lanes>::Words;
  const Word mask = (Word{1} << bits) - 1;
  std::size_t at = 0;
  for (; at + Lanes <= words; at += Lanes) {
    Words own;
    Words below;
    std::memcpy(&own, sum + at, sizeof own);
    std::memcpy(&below, sum + at - 1, sizeof below);
    own = (own & mask) + (below >> bits);
    std::memcpy(target + at, &own, sizeof own);
  }
  for (; at < words; ++at) target[at] = (sum[at] & mask) + (*(sum + at - 1) >> bits);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define EXACTRANK_VECTOR_LOOPS(Name, lanes, attributes)                                        \
  struct Name {                                                                                \
    template <bool Weighted>                                                                   \
    attributes static void add(Word* sum, std::size_t words, std::span<const Term> terms,      \
                               bool keep) {                                                    \
      add_terms<lanes, Weighted>(sum, words, terms, keep);                                     \
    }                                                                                          \
    attributes static void carry(Word* target, const Word* sum, std::size_t words, int bits) { \
      carry_words<lanes>(target, sum, words, bits);                                            \
    }                                                                                          \
    static VectorLoops loops() { return {add<false>, add<true>, carry}; }                      \
  }
// NOLINTEND(bugprone-macro-parentheses)

EXACTRANK_VECTOR_LOOPS(BaselineLoops, 2, );
#ifdef __x86_64__
EXACTRANK_VECTOR_LOOPS(Avx2Loops, 4, [[gnu::target("avx2")]]);
EXACTRANK_VECTOR_LOOPS(Avx512Loops, 8, [[gnu::target("avx512f,avx512dq")]]);
#endif
#undef EXACTRANK_VECTOR_LOOPS

}  // namespace

VectorLoops vector_loops([[maybe_unused]] InstructionSet set) {
#ifdef __x86_64__
  if (set == InstructionSet::avx512) return Avx512Loops::loops();
  if (set == InstructionSet::avx2) return Avx2Loops::loops();
#endif
  return BaselineLoops::loops();
}

}  // namespace exactrank::engine
