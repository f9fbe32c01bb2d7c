#include "engine/simulation/hypergeometric.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

namespace exactrank::engine {

Hypergeometric::Hypergeometric(int most_balls) {
  for (int n = 0; n <= most_balls; ++n) log_factorials_.push_back(boost::math::lgamma(n + 1.0));
}

int Hypergeometric::operator()(int marked, int others, int drawn, double uniform) const {
  const int least = std::max(0, drawn - others);
  const int most = std::min(drawn, marked);
  if (least == most) return least;
  const int mode = std::clamp(
      static_cast<int>((drawn + 1.0) * (marked + 1.0) / (marked + others + 2.0)), least, most);
  double above = std::exp(log_choose(marked, mode) + log_choose(others, drawn - mode) -
                          log_choose(marked + others, drawn));
  double below = above;
  uniform -= above;
  // Each ratio is 0 at the end of the range, so the chances stay 0 beyond it.
  for (double high = mode, low = mode; uniform > 0 && above + below > 0; ++high, --low) {
    above *= (marked - high) * (drawn - high) / ((high + 1) * (others - drawn + high + 1));
    if ((uniform -= above) <= 0) return static_cast<int>(high) + 1;
    below *= low * (others - drawn + low) / ((marked - low + 1) * (drawn - low + 1));
    if ((uniform -= below) <= 0) return static_cast<int>(low) - 1;
  }
  return mode;
}

}  // namespace exactrank::engine
