// Compiling a piece of work for each instruction set, and choosing at run time.
#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace exactrank::engine {

enum class InstructionSet { baseline, avx2, avx512 };

/// The instruction sets that this processor runs, with the best last.
inline std::vector<InstructionSet> instruction_sets() {
  std::vector sets{InstructionSet::baseline};
  // build.conf says what GCC needs before its wide vectors are right on Windows.
#if defined(__x86_64__) && (!defined(_WIN32) || defined(EXACTRANK_WIDE_VECTORS_MENDED))
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    sets.push_back(InstructionSet::avx2);
  if (__builtin_cpu_supports("avx512dq")) sets.push_back(InstructionSet::avx512);
#endif
  return sets;
}

template <std::size_t Doubles, class Work>
[[gnu::always_inline]] inline void at_width(const Work& work) {
  if constexpr (std::is_invocable_v<Work>) {
    work();
  } else {
    work(std::integral_constant<std::size_t, Doubles>());
  }
}

#ifdef __x86_64__
template <class Work>
[[gnu::flatten, gnu::target("avx2,fma")]] void with_avx2(const Work& work) {
  at_width<4>(work);
}
template <class Work>
[[gnu::flatten, gnu::target("avx512f,avx512dq,fma")]] void with_avx512(const Work& work) {
  at_width<8>(work);
}
#endif

/// Runs `work`, compiled for this instruction set. It may take the doubles in a vector, as a
/// compile-time constant.
template <class Work>
[[gnu::flatten]] void vectorised([[maybe_unused]] InstructionSet set, const Work& work) {
#ifdef __x86_64__
  if (set == InstructionSet::avx512) return with_avx512(work);
  if (set == InstructionSet::avx2) return with_avx2(work);
#endif
  at_width<2>(work);
}

}  // namespace exactrank::engine
