// Statistics of the path: the enumerator against their definitions, and the rest against that.
#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <vector>

#include "engine/arithmetic/logarithms.hpp"
#include "engine/arithmetic/numbers.hpp"
#include "engine/exact/algorithm.hpp"
#include "engine/numerical/route.hpp"
#include "laws/law.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

using CountsByRun = std::vector<std::vector<int>>;

/// Returns a number that rises with the statistic, or that is the statistic if that is rational.
Rational plain_order(Statistic statistic, const CountsByRun& table, const std::vector<int>& sizes,
                     bool one_sided) {
  using enum Statistic;
  const int all = std::reduce(sizes.begin(), sizes.end());
  Rational own = statistic == fisher || statistic == likelihood_ratio ? 1 : 0;
  std::vector<int> before(sizes.size());
  for (const std::vector<int>& run : table) {
    const int length = std::reduce(run.begin(), run.end());
    const Rational middle = std::reduce(before.begin(), before.end()) + Rational(length, 2);
    for (std::size_t j = 0; j < sizes.size(); before[j] += run[j], ++j) {
      const Rational expected(sizes[j] * length, all);
      const Rational gap = all * (before[j] + Rational(run[j], 2)) - sizes[j] * middle;
      for (int i = 1; i <= run[j]; ++i)
        own *= statistic == fisher ? i : statistic == likelihood_ratio ? run[j] : 1;
      if (statistic == chi_square) own += (run[j] - expected) * (run[j] - expected) / expected;
      if (statistic == anderson_darling && length < all)
        own += Rational(length * (all - 1), all * all * sizes[j]) * gap * gap /
               (middle * (all - middle) - Rational(all * length, 4));
    }
    const Rational distance = Rational(before[1], sizes[1]) - Rational(before[0], sizes[0]);
    if (statistic == kolmogorov_smirnov) own = std::max(own, one_sided ? distance : abs(distance));
  }
  return own;
}

std::map<Rational, BigInt> plain_orders(Statistic statistic, const Design& design) {
  const std::vector<int> sizes = design.sizes();
  std::vector<std::size_t> labels;
  for (std::size_t j = 0; j < sizes.size(); ++j) labels.insert(labels.end(), sizes[j], j);
  const std::vector<int> runs = design.tied() ? ties_of(design) : std::vector(labels.size(), 1);
  std::map<CountsByRun, int> tables;
  do {
    CountsByRun table;
    for (auto label = labels.begin(); const int length : runs) {
      std::vector<int>& run = table.emplace_back(sizes.size());
      for (int i = 0; i < length; ++i) ++run[*label++];
    }
    ++tables[table];
  } while (std::next_permutation(labels.begin(), labels.end()));
  std::map<Rational, BigInt> counts;
  for (const auto& [table, count] : tables)
    counts[plain_order(statistic, table, sizes, design.one_sided)] += count;
  return counts;
}

constexpr std::array path_statistics{Statistic::fisher, Statistic::chi_square,
                                     Statistic::likelihood_ratio, Statistic::kolmogorov_smirnov,
                                     Statistic::anderson_darling};

/// The groups lean towards different categories, the more so as `lean` grows.
Study leaning_study(RandomDesigns& random, int groups, int categories, int largest, int lean) {
  Groups values(groups);
  for (int j = 0; j < groups; ++j) {
    for (int i = random.between(2, largest); i > 0; --i)
      values[j].push_back(random.between(0, 9) < lean ? j % categories
                                                      : std::min(random.between(0, categories - 1),
                                                                 random.between(0, categories)));
  }
  return Study::of(values);
}

}  // namespace

TEST_CASE("statistics of the path order and count the tables as their definitions do",
          "[definitions]") {
  RandomDesigns random(39);
  for (const Statistic statistic : path_statistics) {
    for (int turn = 0; turn < 12; ++turn) {
      Design design = random.next(describe(statistic), turn > 1, 2000);
      design.one_sided = statistic == Statistic::kolmogorov_smirnov && turn % 2 == 1;
      CAPTURE(describe_design(describe(statistic), design));
      const Histogram counted =
          histogram_of(distribution(statistic, design, {.algorithm = "enumerate"}));
      const std::map<Rational, BigInt> plain = plain_orders(statistic, design);
      REQUIRE(counted.size() == plain.size());
      for (auto own = counted.begin(); const auto& [order, count] : plain) {
        if (statistic != Statistic::fisher && statistic != Statistic::likelihood_ratio)
          CHECK(own->first == Value(order));
        CHECK((own++)->second == count);
      }
    }
  }
}

TEST_CASE("paths gives the enumerator's tails, and so do logarithms of counts", "[algorithms]") {
  RandomDesigns random(40);
  for (const Statistic statistic : path_statistics) {
    for (int turn = 0; turn < 25; ++turn) {
      const bool of_sums = statistic != Statistic::kolmogorov_smirnov;
      const int groups = of_sums ? 2 + turn % 3 : 2;
      const Study study = leaning_study(random, groups, random.between(2, 9 - groups),
                                        50 / groups / groups + 5, turn % 8);
      CAPTURE(describe(statistic).name, turn);
      TestOptions options{{.method = Method::exact, .algorithm = "enumerate"}};
      const TestResult counted = test(statistic, study, options);
      const auto kernel = kernel_for(statistic, counted.design);
      const Distribution whole = distribution(statistic, counted.design, options);
      for (const std::size_t place :
           {std::size_t{0}, whole.size() / 3, whole.size() * 9 / 10, whole.size() - 1}) {
        engine::Resources resources(options);
        const engine::Job job{kernel, {.thresholds = {whole.value(place)}}};
        engine::count_paths(
            {&job, 1}, {&resources}, [&](std::size_t /*job*/, const engine::Answer& answer) {
              CHECK(answer.tail_at(whole.value(place)) == whole.tail(place).tail_count);
            });
        if (!of_sums) continue;
        const engine::BoundedTail tail =
            engine::path_sums_route().solve(job, {&resources}).thresholds[0].tail;
        CHECK(std::abs(static_cast<double>(std::exp(tail.log_p)) / whole.tail(place).p - 1) <=
              tail.relative_error);
      }
    }
  }
}

TEST_CASE("simulated far tails of tables hold the exact ones", "[simulation][large]") {
  RandomDesigns random(41);
  int far = 0;
  int missed = 0;
  for (int turn = 0; turn < 60; ++turn) {
    const Statistic statistic = path_statistics.at(turn % 3);
    const Study study = leaning_study(random, 2 + turn % 2, random.between(3, 5), 40, 3 + turn % 5);
    const TestResult exact = test(statistic, study, {{.method = Method::exact}});
    if (exact.p > 1e-3) continue;
    const TestResult drawn =
        test(statistic, study, {{.method = Method::monte_carlo, .precision = 0.1}});
    const double miss = std::abs(exact.p / drawn.p - 1) / drawn.relative_error.value_or(0);
    CAPTURE(turn, exact.p, drawn.p);
    CHECK(miss < 2);
    ++far;
    missed += miss > 1 ? 1 : 0;
  }
  CHECK(far >= 25);
  CHECK(missed <= 2);
}

TEST_CASE("logarithms in fixed point add exactly", "[routines]") {
  const std::vector<engine::SignedWide> logs = engine::fixed_logarithms(5000, 100);
  CHECK((logs[4998] == logs[2] + logs[3] + 2 * logs[7] + logs[17]));
  CHECK((logs[4999] == engine::fixed_logarithm(4999, 100)));
  const boost::multiprecision::cpp_bin_float_50 own(BigInt{logs[4999]});
  CHECK(static_cast<double>(abs(own - ldexp(log(decltype(own)(4999)), 100))) < 2);
}

// The values are those of Anderson and Darling (1954), Scholz and Stephens (1987) and Smirnov
// (1948).
TEST_CASE("the laws of distances between distribution functions have their known points",
          "[laws]") {
  CHECK(std::abs(laws::anderson_darling_law(1)->tail(2.492) - 0.05) < 1e-4);
  CHECK(std::abs(laws::anderson_darling_law(1)->tail(0.774) - 0.5) < 1e-3);
  CHECK(std::abs(laws::anderson_darling_law(10)->tail(10 + 1.823 * std::sqrt(5.797)) - 0.05) <
        2e-3);
  CHECK(laws::anderson_darling_law(199)->tail(120) > 0.9999);
  CHECK(std::abs(laws::kolmogorov_law(1, true)->tail(1.358) - 0.05) < 1e-4);
}

}  // namespace exactrank::testing
