// The lower and two-sided tails of tables and p-values, against the whole distribution.
#include <algorithm>
#include <optional>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

void check_tails(const StatisticInfo& info, const Design& design, const Rational& middle) {
  const Distribution null = distribution(info.statistic, design);
  const Alternative lower = info.falls ? Alternative::greater : Alternative::less;
  const auto both_tails = [&](const Value& x) {
    const Value mirror = Value(2 * middle) - x;
    return std::min(Rational(1),
                    null.lower_tail(std::min(x, mirror)) + null.upper_tail(std::max(x, mirror)));
  };
  const Rational alpha(1, 4);
  std::optional<double> lower_critical;
  Rational level = 0;
  for (std::size_t i = 0; i < null.size(); ++i) {
    if (null.lower_tail(null.value(i)) <= alpha) lower_critical = null.value(i).to_double();
    if (both_tails(null.value(i)) <= alpha) level = std::max(level, both_tails(null.value(i)));
    const std::optional<Rational> x = null.value(i).rational();
    if (!x || i % 3 != 0) continue;
    CHECK(pvalue(info.statistic, design, *x, lower).exact() == null.lower_tail(*x));
    CHECK(pvalue(info.statistic, design, *x, Alternative::two_sided).exact() == both_tails(*x));
  }
  const TableRow below = table(info.statistic, {{design}, {alpha}, false, lower}).at(0);
  CHECK((below.lower_critical ? std::optional(below.lower_critical->value) : std::nullopt) ==
        lower_critical);
  const TableRow both =
      table(info.statistic, {{design}, {alpha}, false, Alternative::two_sided}).at(0);
  CHECK((both.critical ? both.critical->exact() : Rational(0)) == level);
}

}  // namespace

TEST_CASE("a statistic with a centre has a lower and a two-sided tail", "[tails]") {
  RandomDesigns random(21);
  int checked = 0;
  for (const StatisticInfo& info : counted_statistics()) {
    for (int round = 0; round < 4 && info.shape != Shape::strata && !info.has_one_sided_form;
         ++round) {
      const Design design = random.next(info, round > 0, 2000);
      const std::optional<Rational> middle = centre(info.statistic, design);
      if (!middle) continue;
      INFO(describe_design(info, design));
      check_tails(info, design, *middle);
      ++checked;
    }
  }
  CHECK(checked == 40);
}

TEST_CASE("a statistic without a centre takes only its own alternatives", "[tails]") {
  const Design design = Design::one_way({3, 3, 3});
  CHECK_THROWS_WITH(pvalue(Statistic::kruskal_wallis, design, 2, Alternative::less),
                    has("only two-sided"));
  Design one_sided = design;
  one_sided.one_sided = true;
  CHECK(pvalue(Statistic::steel, design, 1, Alternative::greater).exact() ==
        pvalue(Statistic::steel, one_sided, 1).exact());
}

}  // namespace exactrank::testing
