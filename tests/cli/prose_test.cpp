// What a report says to a person.
#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

constexpr const char* low_and_high = "low,high\n1.5,7\n2.5,8\n3.5,9\n0.5,6\n4.5,11\n5,12\n";

}  // namespace

TEST_CASE("the finding comes first, and says which group is higher", "[prose]") {
  const auto finding = [](const std::string& line) {
    const std::string out = run_line("test " + line, low_and_high).out;
    const std::size_t start = out.find("\n\n") + 2;
    return out.substr(start, out.find("\n\n", start) - start);
  };
  for (const std::string statistic : {"mann-whitney", "brunner-munzel"}) {
    CHECK_THAT(finding(statistic + " -"), has("values tend to be lower for low than for high"));
    CHECK_THAT(finding(statistic + " - --order high,low"),
               has("values tend to be higher for high than for low"));
    CHECK_THAT(finding(statistic + " - --alternative greater"), has("do not show"));
  }
  CHECK_THAT(finding("signed-rank -"), has("lower for low than for high, within pairs"));
  CHECK_THAT(finding("jonckheere - --alternative two-sided --order high,low"),
             has("fall from high to low"));
  CHECK_THAT(finding("kruskal-wallis - --better higher"), has("high does best"));
  for (const std::string statistic : {"dunn", "tukey", "nemenyi", "steel", "mann-whitney-pairs"})
    CHECK_THAT(finding(statistic + " - --order high,low"),
               has(" high ") && has(" higher than low (p"));
}

TEST_CASE("the sentence has the test, the sizes, p, its source, the effect and the version",
          "[prose]") {
  const std::string sentence =
      run_line("test mann-whitney - --format json", low_and_high).json()["sentence"];
  CHECK_THAT(sentence, has("two-sided Mann-Whitney") && has("n = 6 each") &&
                           has("U = 0, p = 0.0022") && has("exact permutation") &&
                           has("5.75 higher for high than for low") &&
                           has("exactrank " + std::string(version)));
  CHECK_THAT(
      run_line("test mann-whitney-pairs - --adjust holm --method monte-carlo", low_and_high).out,
      has("Holm's") && has("Monte Carlo"));
}

TEST_CASE("a rounded p stays on its side of alpha", "[prose]") {
  CHECK_THAT(run_line("test mann-whitney - --alpha 0.0022", low_and_high).out, has("p = 0.00216)"));
}

TEST_CASE("workings wait for the option details, and no report is absurd", "[prose]") {
  const std::string plain = run_line("test dunn -", low_and_high).out;
  CHECK_THAT(plain, !has("Holm") && !has("allocations") && !has("large-sample"));
  CHECK_THAT(run_line("test dunn - --details", low_and_high).out,
             has("Holm p") && has("2 of 924 allocations"));
  CHECK_THAT(run_line("test dunn-control - --details", low_and_high).out,
             has("rstatix adjust for all pairs") && !has("rstatix the Holm p"));
  for (const StatisticInfo& info : statistics()) {
    const std::string out = run_line("test " + std::string(info.name) + " - --shape wide",
                                     in_rows(info) ? "a,b\n1.5,2\n" : "a,b\n1.5,2\n1,1.7\n")
                                .out;
    INFO(out);
    CHECK_THAT(out, !has("-inf") && !has("to inf") && !has("1 blocks") && !has("1 rows") &&
                        !has("nan") && !has(info.of_categories() ? "100% CI" : "100%"));
  }
}

TEST_CASE("a value in the lower half gets a hint at the other tails", "[prose]") {
  CHECK_THAT(run_line("pvalue mann-whitney --sizes 8,8 --at 8").err,
             has("--alternative two-sided"));
  CHECK(run_line("pvalue mann-whitney --sizes 8,8 --at 56").err.empty());
}

TEST_CASE("a scan's long names are printed whole", "[prose]") {
  const std::string stem(60, 'x');
  CHECK_THAT(run_line("scan mann-whitney -",
                      "group," + stem + "1," + stem + "2\na,1,2\na,3,1\nb,4,5\nb,6,0\n")
                 .out,
             has(stem + "1") && has(stem + "2"));
}

TEST_CASE("no bar of the diagram passes over a group that differs", "[prose]") {
  // The lone value is not shown to differ from either neighbour, or from the far group.
  std::string file = "group,value\nlone,0.5\n";
  for (int i = 1; i <= 40; ++i) file += (i <= 20 ? "near," : "far,") + std::to_string(i) + "\n";
  const Scratch scratch;
  REQUIRE(run_line("test steel-dwass - --method asymptotic --plot " + scratch.path("d.svg"), file)
              .status == 0);
  CHECK_THAT(read_file(scratch.path("d.svg")), has("squares in one column"));
}

}  // namespace exactrank::testing
