// Numbers as a paper gives them.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace exactrank::report {

/// Gives four digits, or the unit. A count with a half is given whole.
std::string paper_number(double number);

/// Gives two places, unless that would leave no digit, or would make a share seem to be whole.
std::string share_text(double share);

/// Gives a whole percentage, or one place from 100 in all. A share never seems to be none or all.
std::string share_in_percent(std::size_t count, std::size_t all);
inline std::string count_and_share(std::size_t count, std::size_t all) {
  return std::to_string(count) + " (" + share_in_percent(count, all) + ")";
}

/// Rounds numbers that stand together to one place.
class Alike {
 public:
  /// The largest gets about this many digits. More are given if they are needed to keep the
  /// `parted` numbers apart, and fewer if no more would show anything.
  explicit Alike(std::vector<double> numbers, std::vector<double> parted = {}, int digits = 3);

  std::string operator()(double number) const;

 private:
  int digits_;
  int places_ = -1;  ///< If the numbers are too unlike for one place, each gets its own digits.
};

}  // namespace exactrank::report
