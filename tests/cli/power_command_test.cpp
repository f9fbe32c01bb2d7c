#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {

TEST_CASE("a plan has its sizes, neighbours, sentence and plot", "[commands]") {
  const Scratch folder;
  const Ran ran =
      run_line("power mann-whitney --shifts 0,2.4 --target 0.8 --plot " + folder.path("p.svg"));
  CHECK_THAT(ran.out, has("needs 5 in each of 2 groups") && has("4,4") && has("t test") &&
                          has("For a protocol") && has("0.0317"));
  CHECK_THAT(read_file(folder.path("p.svg")),
             has("target 0.8") && has("0.828 with") && !has("nan"));
  CHECK_THAT(run_line("power mann-whitney --sizes 3,3 --shifts 0,5").err,
             has("no result can reach"));
}

TEST_CASE("a pilot is read as any file is, and its labels stay text", "[commands]") {
  const std::string line =
      "power dunn --sizes 6,6,6 --draws 200 --pilot - --select =a,b,c --format ";
  const std::string file = "=a,b,c,d\n1,2,8,0\n2,3,9,0\n1.5,2.5,7,0\n";
  const report::Json pairs = run_line(line + "json", file).json()["pairs"];
  CHECK(pairs[1]["a"] == "=a");
  CHECK(pairs[1]["power"] == 1);
  CHECK_THAT(run_line(line + "csv", file).out, has("'=a"));
}

TEST_CASE("options of power that do not go together are refused", "[commands]") {
  CHECK_THAT(run_line("power mann-whitney --shifts 0,1").err, has("--sizes") && has("--target"));
  CHECK_THAT(run_line("power mann-whitney --shifts 0,1 --sizes 5,5 --target 0.8").err,
             has("--ratio"));
  CHECK_THAT(run_line("power mann-whitney --shifts 0,1 --sizes 5,5 --group a").err, has("--pilot"));
  CHECK(run_line("power mann-whitney --sizes 5,5 --categories 1/3,2/3/1/2,1/2").status == 2);
}

}  // namespace exactrank::testing
