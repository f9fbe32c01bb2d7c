#include "engine/exact/shared/rows/vector_loops.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "platform/processor.hpp"

namespace exactrank::engine {
namespace {

// The processor's own prefetching starts afresh with every tile, too late to fill the memory bus.
// 2 KiB ahead is what a core reads during one access to memory: 25 GB/s for 80 ns.
constexpr std::ptrdiff_t prefetch_words = 256;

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
      const Word* source = term.words + at + std::ptrdiff_t{v} * Lanes;
      if (Count == 4 && v * Lanes % 8 == 0) __builtin_prefetch(source + prefetch_words);
      Words words;
#ifdef EXACTRANK_ADDRESS_SANITIZER  // only the words that count are read, so that those are checked
      for (int l = 0, i = at + v * Lanes; l < Lanes; ++l, ++i) {
        words[l] = i >= term.begin && i < term.end ? source[l] : 0;
      }
#else
      std::memcpy(&words, source, sizeof words);
#endif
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
  for (; end - at > 2 * Lanes; at += 4 * Lanes)
    add_vectors<Lanes, 4, Weighted>(sum, at, terms, keep);
  if (end - at > Lanes) return add_vectors<Lanes, 2, Weighted>(sum, at, terms, keep);
  if (end > at) add_vectors<Lanes, 1, Weighted>(sum, at, terms, keep);
}

/// Stores an aligned vector without reading its cache line first.
template <class Words>
[[gnu::always_inline]] inline void store_past_cache(Word* target, const Words& words) {
#ifdef __x86_64__
  for (std::size_t i = 0; i < sizeof words / sizeof(Word); i += 2) {
    _mm_stream_si128(
        reinterpret_cast<__m128i*>(target + i),
        __m128i{static_cast<long long>(words[i]), static_cast<long long>(words[i + 1])});
  }
#else
  std::memcpy(target, &words, sizeof words);
#endif
}

template <int Lanes, bool Streaming>
[[gnu::always_inline]] inline void carry_words(Word* target, const Word* sum, std::size_t words,
                                               int bits) {
  using Words = typename Simd<Lanes>::Words;
  const Word mask = (Word{1} << bits) - 1;
  std::size_t at = 0;
  const auto one_by_one = [&](std::size_t end) {
    for (; at < end; ++at) target[at] = (sum[at] & mask) + (*(sum + at - 1) >> bits);
  };
  // Streaming stores must fill whole cache lines.
  constexpr std::size_t stride = std::max(Streaming ? 8 : 1, Lanes);
  if (Streaming)
    one_by_one(std::min(words, -reinterpret_cast<std::uintptr_t>(target) / sizeof(Word) % stride));
  for (const std::size_t end = words - (words - at) % stride; at < end; at += Lanes) {
    Words own;
    Words below;
    std::memcpy(&own, sum + at, sizeof own);
    std::memcpy(&below, sum + at - 1, sizeof below);
    own = (own & mask) + (below >> bits);
    if constexpr (Streaming) {
      store_past_cache(target + at, own);
    } else {
      std::memcpy(target + at, &own, sizeof own);
    }
  }
  one_by_one(words);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define EXACTRANK_VECTOR_LOOPS(Name, lanes, attributes)                                        \
  struct Name {                                                                                \
    template <bool Weighted>                                                                   \
    attributes static void add(Word* sum, std::size_t words, std::span<const Term> terms,      \
                               bool keep) {                                                    \
      add_terms<lanes, Weighted>(sum, words, terms, keep);                                     \
    }                                                                                          \
    template <bool Streaming>                                                                  \
    attributes static void carry(Word* target, const Word* sum, std::size_t words, int bits) { \
      carry_words<lanes, Streaming>(target, sum, words, bits);                                 \
    }                                                                                          \
    static VectorLoops loops() { return {add<false>, add<true>, carry<false>, carry<true>}; }  \
  }
// NOLINTEND(bugprone-macro-parentheses)

EXACTRANK_VECTOR_LOOPS(BaselineLoops, 2, );
#ifdef __x86_64__
EXACTRANK_VECTOR_LOOPS(Avx2Loops, 4, [[gnu::target("avx2")]]);
EXACTRANK_VECTOR_LOOPS(Avx512Loops, 8, [[gnu::target("avx512f,avx512dq")]]);
#endif
#undef EXACTRANK_VECTOR_LOOPS

}  // namespace

void finish_streaming() {
#ifdef __x86_64__
  _mm_sfence();
#endif
}

VectorLoops vector_loops([[maybe_unused]] InstructionSet set) {
#ifdef __x86_64__
  if (set == InstructionSet::avx512) return Avx512Loops::loops();
  if (set == InstructionSet::avx2) return Avx2Loops::loops();
#endif
  return BaselineLoops::loops();
}

}  // namespace exactrank::engine
