// Files of censored times, of pairs and of two variables, from the command line.
#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

std::string count_from(const std::string& line, const std::string& file) {
  const Ran ran = run_line("test " + line + " --format json", file);
  INFO(ran.err);
  REQUIRE(ran.status == 0);
  return ran.json()["tail_count"].get<std::string>() + "/" + ran.json()["total"].get<std::string>();
}

std::string long_times(const std::string& name, const std::string& event,
                       const std::string& censored) {
  return "arm,weeks," + name + "\nb,4," + censored + "\na,1," + event + "\na,2," + event +
         "\na,3," + censored + "\nb,5," + event + "\nb,2.5," + event + "\nb,9," + censored + "\n";
}

}  // namespace

TEST_CASE("every way to write censored times gives one count", "[commands]") {
  const std::string count = count_from("log-rank -", "a,b\n1,4+\n2,5\n3+,2.5\n,9+\n");
  CHECK(count != count_from("log-rank -", "a,b\n1,4\n2,5\n3,2.5\n,9\n"));
  CHECK(count == count_from("log-rank -", "a;b\n1;>4\n2;5\n3 +;2,5\n;9+\n"));
  CHECK(count == count_from("log-rank - --order b,a", "a,b\n1,4+\n2,5\n3+,2.5\n,9+\n"));
  CHECK(count == count_from("log-rank -", long_times("event", "1", "0")));
  CHECK(count == count_from("log-rank -", long_times("event", "1", "0") + "a,7,NA\n"));
  CHECK(count == count_from("log-rank - --event died", long_times("died", "TRUE", "FALSE")));
  CHECK(count == count_from("log-rank - --event status=2", long_times("status", "2", "1")));
  CHECK(count == count_from("log-rank - --event censored=0", long_times("censored", "0", "1")));
  CHECK(
      count_from("gehan - --count n", "arm,weeks,event,n\na,1,1,2\na,3,0,1\nb,2,0,2\nb,4,1,1\n") ==
      count_from("gehan -", "a,b\n1,2+\n1,2+\n3+,4\n"));
}

TEST_CASE("censoring is never passed over or guessed", "[commands]") {
  CHECK_THAT(run_line("test log-rank -", long_times("status", "2", "1")).err,
             has("--event status"));
  CHECK_THAT(run_line("test log-rank -", long_times("relapse", "1", "0")).err,
             has("--event relapse"));
  CHECK_THAT(run_line("test log-rank - --event status", long_times("status", "2", "1")).err,
             has("line 3") && has("--event status=2"));
  CHECK_THAT(run_line("test log-rank - --event status=3", long_times("status", "2", "1")).err,
             has("no row"));
  CHECK_THAT(run_line("test log-rank -", long_times("event", "1", "0") + "a,7+,1\n").err,
             has("line 9"));
  CHECK_THAT(run_line("test savage - --event event", long_times("event", "1", "0")).err,
             has("log-rank"));
  CHECK_THAT(run_line("test mann-whitney - --shape wide", "a,b\n1,4+\n2,5\n3,6\n").err,
             has("log-rank"));
}

TEST_CASE("the rows of a wide file may be pairs", "[commands]") {
  const std::string file = "before,after\n1.1,2\n3,3.4\n2.5,4\n7,6.9\n";
  CHECK(count_from("fisher-pitman - --paired", file) == "4/16");
  CHECK_THAT(run_line("test kruskal-wallis - --paired", file).err, has("independent groups"));
}

TEST_CASE("two variables are found beside the rows' names, each with its own unit", "[commands]") {
  const std::string count = count_from("kendall -", "x,y\n1,4\n2,5\n4,7\n3,3\n");
  CHECK(count == "18/24");
  CHECK(count == count_from("kendall -",
                            "name,dose,gain\nu,<2,4%\nv,2 mg,5%\nw,4 mg,7%\nx,3 mg,3%\ny,,9%\n"));
  const std::string three = "x,z,y\n1,0.5,4\n2,0.1,5\n4,0.7,7\n3,0.2,3\n";
  CHECK_THAT(run_line("test kendall -", three).err, has("--select x,y"));
  CHECK(count == count_from("kendall - --select x,y", three));
  CHECK(
      run_line("scan kendall - --against x --format json", three).json()["rows"][1]["tail_count"] ==
      "18");
}

TEST_CASE("a design takes the values, the censoring or both variables' ties", "[commands]") {
  const auto count = [](const std::string& line) {
    return run_line("pvalue " + line + " --format json").json()["tail_count"];
  };
  CHECK(count("fisher-pitman --sizes 2,2 --values 10,1,2,2 --at 1") == "4");
  CHECK(count("gehan --sizes 1,2 --censored 0,1,1 --at 2") == "1");
  CHECK(count("spearman --blocks 3 --ties 2,1/2,1 --at 1") == "2");
  CHECK_THAT(run_line("table fisher-pitman --sizes 2,2").err, has("depends on the values"));
  CHECK_THAT(run_line("table log-rank --sizes 2,2 --censored 0,1").err, has("needs 4"));
}

}  // namespace exactrank::testing
