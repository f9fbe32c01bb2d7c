// A compact letter display: a cover of the pairs that do not differ by sets in which no two differ.
// Each set is grown greedily from an uncovered pair, in order of level. That finds the usual
// display when the sets are intervals, and a correct one, in polynomial time, when they are not.
#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "analysis/procedures.hpp"

namespace exactrank::analysis {
namespace {

/// a … z, A … Z, then a1, b1, ….
std::string letter_name(std::size_t index) {
  constexpr std::string_view alphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  const std::size_t round = index / alphabet.size();
  return alphabet[index % alphabet.size()] + (round == 0 ? "" : std::to_string(round));
}

}  // namespace

void assign_letters(TestResult& result, const std::vector<double>& levels) {
  const std::size_t count = levels.size();
  std::vector differ(count, std::vector<bool>(count));
  for (const PairResult& pair : result.pairs)
    differ[pair.a][pair.b] = differ[pair.b][pair.a] = pair.differs();
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t j) {
    return std::pair(-levels[j], std::string_view(result.groups[j].label));
  });

  std::vector settled = differ;
  std::size_t letters = 0;
  for (const std::size_t a : order) {
    for (const std::size_t b : order) {
      if (settled[a][b]) continue;
      std::vector<std::size_t> members{a};
      if (b != a) members.push_back(b);
      for (const std::size_t other : order) {
        const auto clashes = [&](std::size_t member) {
          return member == other || differ[member][other];
        };
        if (std::ranges::none_of(members, clashes)) members.push_back(other);
      }
      for (const std::size_t member : members) {
        result.groups[member].letters += letter_name(letters);
        for (const std::size_t other : members) settled[member][other] = true;
      }
      ++letters;
    }
  }
}

}  // namespace exactrank::analysis
