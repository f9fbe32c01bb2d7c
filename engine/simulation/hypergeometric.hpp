// Draws from hypergeometric laws, by inversion from the mode outwards (Kemp, 1986). A draw takes a
// number of steps of the order of the law's deviation.
#pragma once

#include <vector>

namespace exactrank::engine {

class Hypergeometric {
 public:
  /// No urn will hold more than `most_balls`.
  explicit Hypergeometric(int most_balls);

  /// Returns the number of `marked` balls among `drawn`, when the urn also holds `others`. The
  /// number `uniform` is random, and lies between 0 and 1.
  int operator()(int marked, int others, int drawn, double uniform) const;

 private:
  [[nodiscard]] double log_choose(int n, int k) const {
    return log_factorials_[n] - log_factorials_[k] - log_factorials_[n - k];
  }

  std::vector<double> log_factorials_;
};

}  // namespace exactrank::engine
