// The inner routines, each against its plain counterpart.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#ifdef EXACTRANK_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/model/layout.hpp"
#include "engine/model/splits.hpp"
#include "engine/tally/count_table.hpp"
#include "engine/tally/suffix_sums.hpp"
#include "kernels/formulas/scores.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

using namespace engine;

/// The number of allocations of the scores 0, 1, … for each vector of sums.
std::map<Sums, Word> plain_rank_sums(const Counts& counts) {
  Counts labels;
  for (int j = 0; j < std::ssize(counts); ++j) labels.insert(labels.end(), counts[j], j);
  std::map<Sums, Word> ways;
  do {
    Sums sums{};
    for (int i = 0; i < std::ssize(labels); ++i) sums[labels[i]] += i;
    ++ways[sums];
  } while (std::next_permutation(labels.begin(), labels.end()));
  return ways;
}

/// Calls `visit(sums, cell)` for each vector of a region.
void for_each_cell(const Region& region,
                   const std::function<void(const Sums&, std::size_t)>& visit) {
  for (std::size_t r = 0; r < region.rows().size(); ++r) {
    Sums sums = region.start(r);
    for (int i = 0; i < region.rows()[r].length; ++i, --sums[0], ++sums[region.groups() - 1]) {
      visit(sums, region.rows()[r].offset + i);
    }
  }
}

}  // namespace

TEST_CASE("a score is twice a midrank's distance from the mean rank", "[routines]") {
  const Block block{{3, 4}, kernels::midranks({2, 1, 4})};
  CHECK(scores_of(block) == std::vector<std::int64_t>{-5, -5, -2, 3, 3, 3, 3});
  CHECK(score_spacing(block) == 1);
  CHECK(score_spacing({{3, 4}, kernels::midranks({3, 1, 3})}) == 4);
  CHECK(lowest_sums(block, 1) == std::vector{0, 0, 0, 3, 11, 19, 27, 35});
  CHECK(block.squared_scores() == 2 * 25 + 4 + 4 * 9);
  CHECK(block.stretch() == 1);
  CHECK(Block{{1, 3}, {{-3, 3}, {9, 1}}}.stretch() == 3);
}

TEST_CASE("the splits of a run, with their weights, are all its allocations", "[routines]") {
  Multinomials multinomials;
  std::set<Counts> seen;
  BigInt ways;
  for_each_split(5, Counts{3, 4, 2}, [&](const Counts& split) {
    seen.insert(split);
    ways += multinomials(split) * multinomial(Counts{3 - split[0], 4 - split[1], 2 - split[2]});
  });
  CHECK(seen.size() == 11);
  CHECK(ways == 1260);
}

TEST_CASE("tables of counts are estimated within a small factor, lopsided ones too", "[routines]") {
  RandomDesigns random(8);
  for (int round = 0; round < 40; ++round) {
    Counts sizes(random.between(2, 4));
    for (int& size : sizes) size = random.between(1, 6);
    if (round % 2 == 0) sizes[0] = random.between(20, 200);
    Counts runs;
    const int longest = std::array{2, 5, 30}[round % 3];
    for (int left = std::reduce(sizes.begin(), sizes.end()); left > 0; left -= runs.back()) {
      runs.push_back(std::min(left, random.between(1, longest)));
    }
    std::map<Counts, double> tables{{sizes, 1}};
    for (const int length : runs) {
      for (const auto& [remaining, ways] : std::exchange(tables, {})) {
        for_each_split(length, remaining, [&, &before = remaining, &paths = ways](Counts after) {
          std::ranges::transform(before, after, after.begin(), std::minus());
          tables[after] += paths;
        });
      }
    }
    CHECK(std::abs(log_table_count(sizes, runs) - std::log(tables.begin()->second)) < std::log(3));
  }
}

TEST_CASE("the sorting network sorts", "[routines]") {
  std::array order{1, 2, 2, 3, 4, 5};
  do {
    std::array items = order;
    sort_small(items);
    REQUIRE(std::ranges::is_sorted(items));
  } while (std::next_permutation(order.begin(), order.end()));
}

TEST_CASE("a count table adds as a map of big integers does", "[routines]") {
  RandomDesigns random(6);
  MemoryBudget budget(1 << 20);
  std::array tables{CountTable(2, 3, budget), CountTable(2, 3, budget)};
  std::map<std::array<Coordinate, 2>, BigInt> plain;
  for (int i = 0; i < 2000; ++i) {
    const std::array<Coordinate, 2> key{random.between(-9, 9), random.between(0, 20)};
    const std::array<Word, 3> count{~Word{0} - i, 1, 0};
    const std::vector<Word> factor{~Word{0} / (i + 1)};
    add_product(tables[i % 2][key.data()], count.data(), 3, factor);
    plain[key] += from_digits(count.data(), 3) * factor[0];
  }
  tables[0].absorb(tables[1]);
  REQUIRE(tables[0].size() == plain.size());
  for (const auto& [key, count] : plain) CHECK(from_digits(tables[0][key.data()], 3) == count);
  CHECK_THROWS_AS(tables[0].grow(1 << 20), LimitExceeded);
}

TEST_CASE("suffix sums give each bin's tail", "[routines]") {
  SuffixSums sums(4, 1, word_bits);
  for (const auto& [bin, count] : std::map<int, Wide>{{0, 5}, {2, 3}, {3, 1}})
    sums.add(bin, &count);
  sums.accumulate();
  CHECK((sums.tail(0) == 9 && sums.tail(1) == 4 && sums.tail(3) == 1));
  CHECK((sums.empty(1) && !sums.empty(2)));
  CHECK((sums.last_above(3) == 2 && sums.last_above(4) == 0));
}

TEST_CASE("a row sum is the weighted sum of its shifted rows", "[routines]") {
  RandomDesigns random(7);
  const Options options;
  Resources resources(options);
  for (const InstructionSet set : instruction_sets()) {
    resources.instruction_set = set;
    for (const int weight_bits : {0, 20, 90}) {  // unweighted, narrow and wide
      constexpr int terms = 5;
      const int length = random.between(700, 800);  // more than a tile
      const BigInt weight_sum = BigInt(terms) << weight_bits;
      const int bits = digit_bits_for(weight_sum);
      const StepFormat format(bits, 3, weight_sum << (3 * bits - 4), weight_sum);
      CountArray source(resources.memory());
      CountArray target(resources.memory());
      source.resize(length, 3);
      target.resize(length, format.target_digits);
      for (Word& word : source.words()) word = (Word{1} << (bits - 5)) - random.between(1, 1000);

      std::vector<BigInt> plain(length);
      std::vector<std::pair<int, std::vector<Word>>> shifts;
      for (int term = 0; term < terms; ++term) {
        const int shift = random.between(-length, length);
        const BigInt weight = (BigInt(1) << weight_bits) - (weight_bits == 0 ? 0 : term);
        shifts.emplace_back(shift, to_digits(weight, bits));
        for (int i = std::max(0, shift); i < std::min(length, length + shift); ++i) {
          plain[i] += weight * from_digits(source.cell(i - shift), 3, bits);
        }
      }
      RowSum sum(format, target, {&resources});
      sum.write(target.cell(0), length, [&](std::int64_t /*first*/, std::int64_t /*size*/) {
        for (const auto& [shift, weight] : shifts) sum.add(source.cell(0), shift, length, weight);
      });
      std::vector<BigInt> found(length);
      for (int i = 0; i < length; ++i)
        found[i] = from_digits(target.cell(i), target.digits(), bits);
      const bool same = found == plain;
      CHECK(same);
    }
  }
}

TEST_CASE("a region holds the sorted feasible vectors, and a line reads any vector", "[routines]") {
  const Options options;
  Resources resources(options);
  for (const Counts& counts :
       {Counts{2, 2, 2}, Counts{1, 2, 3}, Counts{1, 2, 2, 3}, Counts{3, 4}}) {
    const std::map<Sums, Word> ways = plain_rank_sums(counts);
    for (const Mirror mirror : {Mirror::none, Mirror::halve}) {
      const Region region(counts, lowest_sums({counts}, 2), mirror);
      CountArray stored(resources.memory());
      stored.resize(region.cells(), 1);
      for_each_cell(region, [&](const Sums& sums, std::size_t cell) {
        *stored.cell(cell) = ways.contains(sums) ? ways.at(sums) : 0;
      });

      constexpr int length = 9;
      CountArray line(resources.memory());
      line.resize(length, 1);
      RowSum sum({digit_bits_for(1), 1, 1, 1}, line, {&resources});
      Sums sizes{};
      std::ranges::copy(counts, sizes.begin());
      for (auto [sums, count] : ways) {
        sum.write(line.cell(0), length,
                  [&, start = sums](std::int64_t /*first*/, std::int64_t /*size*/) {
                    add_line({&region, stored.cell(0), 1}, sizes, start, 0, length, sum);
                  });
        Sums at = sums;
        for (int i = 0; i < length; ++i, --at[0], ++at[counts.size() - 1]) {
          REQUIRE(*line.cell(i) == (ways.contains(at) ? ways.at(at) : 0));
        }
      }
    }
  }
}

TEST_CASE("the regions drawn in the manual have their cells", "[routines]") {
  CHECK(Region({1, 2, 3}, lowest_sums({{1, 2, 3}}, 2), Mirror::none).cells() == 48);
  CHECK(Region({1, 2, 3}, lowest_sums({{1, 2, 3}}, 2), Mirror::halve).cells() == 27);
  const std::vector two_blocks{0, 0, 2, 6};
  CHECK(Region({1, 1, 1}, two_blocks, Mirror::none).cells() == 5);
  CHECK(Region({1, 1, 1}, two_blocks, Mirror::alias).cells() == 4);
  CHECK(Region({1, 1, 1}, two_blocks, Mirror::none, 2).cells() == 13);
}

#ifdef EXACTRANK_ADDRESS_SANITIZER
TEST_CASE("the sanitizer sees the ends of a mapped buffer", "[routines]") {
  MemoryBudget budget(1 << 20);
  Buffer buffer(budget);
  for (const std::size_t words : {10, 9000, 7}) {
    buffer.resize(words);
    CHECK(__asan_region_is_poisoned(buffer.data(), words * sizeof(Word)) == nullptr);
    CHECK(__asan_address_is_poisoned(buffer.data() - 1) != 0);
    CHECK(__asan_address_is_poisoned(buffer.data() + words) != 0);
  }
}
#endif

}  // namespace exactrank::testing
