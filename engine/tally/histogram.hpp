// A first pass over the counts that finds which values matter to a question, so that the second
// pass sorts only those.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

#include "engine/tally/suffix_sums.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {

/// Bins of equal width over the kernel's range, each much wider than its tolerance.
class Histogram {
 public:
  Histogram(const Kernel& kernel, const Question& question, const Source& source,
            const Context& context);

  [[nodiscard]] bool keeps(double value) const { return kept_[bin(value)] != 0; }

  /// The total count in the bins that are not kept and lie above a value that is.
  [[nodiscard]] BigInt dropped_above(double value) const { return dropped_.tail(bin(value)); }
  [[nodiscard]] BigInt dropped() const { return dropped_.tail(0); }

 private:
  [[nodiscard]] std::size_t bin(double value) const {
    return static_cast<std::size_t>(
        static_cast<int>(std::clamp((value - lowest_) * density_, 0.0, last_)));
  }
  [[nodiscard]] SuffixSums count_bins(const Kernel& kernel, const Source& source,
                                      const Context& context) const;
  void keep_around(std::size_t centre, const SuffixSums& tails);

  double lowest_;
  double last_;
  double density_;
  std::vector<char> kept_;
  SuffixSums dropped_;
};

/// Calls `visit(batch, values)` on all the source's keys with their approximate values.
void read_approximately(const Kernel& kernel, const Source& source, const Context& context,
                        const std::function<void(const Batch&, const double*)>& visit);

}  // namespace exactrank::engine
