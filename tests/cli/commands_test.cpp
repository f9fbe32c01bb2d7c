#include <cmath>
#include <filesystem>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "cli/run.hpp"
#include "report/phrases.hpp"
#include "report/report.hpp"
#include "schema/argument.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

constexpr const char* three_groups = "a,b,c\n1.5,2.5,7\n3,4,8\n2,6,9\n1,5,10\n";

}  // namespace

TEST_CASE("every command writes every format", "[commands]") {
  for (const std::string command :
       {"table kruskal-wallis --groups 3 --max-size 3 --approximation",
        "table friedman --treatments 3..4 --blocks 2..3",
        "table tukey --sizes 4,4",
        "table page --treatments 3 --blocks 9 --method monte-carlo --draws 99",
        "table page --treatments 3 --blocks 9 --method numerical",
        "test nemenyi - --method monte-carlo --precision 0.3",
        "dist jonckheere --sizes 2,2,2 --ties 2,1,3",
        "pvalue nemenyi --treatments 3 --blocks 4 --at 7",
        "test friedman -",
        "test steel-dwass -",
        "test dunn -",
        "test signed-rank-pairs -",
        "test dunnett - --alternative less",
        "test sign - --select a,b",
        "table signed-rank --blocks 5..7",
        "table steel --sizes 3,3,3 --one-sided",
        "table van-elteren --sizes 3,4/2,0/5,2",
        "dist conover --sizes 2,2 --ties 2,2",
        "pvalue quade --treatments 3 --blocks 4 --range-ties 2,2 --at 3",
        "test anova -",
        "test bonferroni -",
        "estimate - --contrast=-1,0,1",
        "test page - --dry-run",
        "list"}) {
    INFO(command);
    CHECK(run_line(command + " --format json", three_groups).json().is_object());
    const std::vector<std::string> lines =
        schema::split_list(run_line(command + " --format csv", three_groups).out, '\n');
    CHECK(lines.size() > 2);
    for (const std::string format : {"text", "markdown", "latex"}) {
      const Ran ran =
          run_line(std::string(command).append(" --format ").append(format), three_groups);
      CHECK((ran.status == 0 && !ran.out.empty()));
    }
  }
}

TEST_CASE("a table spells out its rule, and prints safe values", "[commands]") {
  CHECK(run_line("table kruskal-wallis --sizes 3,3,3 --alpha 0.05,0.01,0.001").out ==
        "Kruskal-Wallis critical values (exact)\n\n"
        "Reject at level alpha if H is at least the critical value.\n\n"
        "  sizes   alpha    critical H  attained level\n"
        "  3,3,3    0.05           5.6        0.050000\n"
        "  3,3,3    0.01           7.2        0.003571\n"
        "  3,3,3   0.001          none\n\n"
        "none: even the most extreme value is more likely than alpha.\n");
  CHECK(run_line("table kruskal-wallis --sizes 2,2,2 --alpha 0.1 --format csv").out ==
        "sizes,alpha,critical,p,method,tail_count,total\n2 2 "
        "2,0.1,4.5714285714,0.06666666666666667,exact,6,90\n");
}

TEST_CASE("a continuous law's critical value is rounded to the nearest", "[commands]") {
  CHECK_THAT(run_line("table kruskal-wallis --sizes 9,9,9 --alpha 0.05 --method asymptotic").out,
             has(" 5.9915 "));
}

TEST_CASE("a simulated p has only the digits that its error supports", "[commands]") {
  const auto tail = [](double p, double error, int hits) {
    return report::Json{{"p", p},       {"log10_p", std::log10(p)}, {"relative_error", error},
                        {"hits", hits}, {"p_low", p * (1 - error)}, {"p_high", p * (1 + error)}};
  };
  CHECK(report::probability_text(tail(0.051234, 0.02, 9)) == "0.051");
  CHECK(report::probability_text(tail(0.051234, 0.001, 9)) == "0.05123");
  CHECK(report::probability_text(tail(4.321e-118, 0.2, 9)) == "4.3e-118");
  CHECK(report::probability_text(tail(1, 1e-4, 9)) == "1");
  CHECK(report::interval_text(tail(9.87e-4, 0.02, 9)) ==
        std::pair<std::string, std::string>("9.6e-04", "1.01e-03"));
  CHECK_THAT(
      run_line("pvalue kruskal-wallis --sizes 9,9,9 --at 23 --method monte-carlo --draws 1000").out,
      has(") < 0.0053 ") && has("no hits"));
}

TEST_CASE("an interval that straddles alpha is pointed out", "[commands]") {
  const std::string line = "test kruskal-wallis - --method monte-carlo --draws 2000 --alpha ";
  CHECK_THAT(run_line(line + "0.001", three_groups).err, has("interval") && has("alpha"));
  CHECK(run_line(line + "0.5", three_groups).err.empty());
}

TEST_CASE("a value that rounds to the typed one gets a note", "[commands]") {
  const Ran rounded = run_line("pvalue kruskal-wallis --sizes 2,2,2 --at 0.86 --format json");
  CHECK(rounded.json()["tail_count"] == "60");
  CHECK_THAT(rounded.err, has("0.857142") && has("72 of 90"));
  CHECK(run_line("pvalue kruskal-wallis --sizes 2,2,2 --at 0.860").err.empty());
  CHECK(
      run_line("pvalue kruskal-wallis --sizes 2,2,2 --at 6/7 --format json").json()["tail_count"] ==
      "72");
}

TEST_CASE("bad arguments exit 2, and too much work exits 3, before any output", "[commands]") {
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"tabel", 2, "unknown command"},
      {"table freidman --treatments 3 --blocks 3", 2, "'friedman'"},
      {"table kruskal-wallis --sizes 3,x", 2, "'x'"},
      {"table kruskal-wallis --sizes 3,3 --alpha 1", 2, "alpha"},
      {"table anova --sizes 3,3 --alpha 0.99999999999999999999", 2, "too near 1"},
      {"table kruskal-wallis --sizes 3,3 --threads 0", 2, "--threads"},
      {"table kruskal-wallis --sizes 3,3 --memory lots", 2, "--memory"},
      {"table kruskal-wallis --sizes 3,3 --format pdf", 2, "--format"},
      {"table friedman --sizes 3,3", 2, "--treatments"},
      {"table friedman --treatments 5..3 --blocks 2", 2, "ascend"},
      {"dist friedman --treatments 3..5 --blocks 2", 2, "range"},
      {"pvalue mack-wolfe-unknown --sizes 3,3,3 --at 1 --method asymptotic", 2,
       "no large-sample law"},
      {"test kruskal-wallis no-such-file.csv", 2, "no-such-file.csv"},
      {"pvalue hayter-stone --sizes 2,3,3,3,3,3,3,3,3,3 --at 3 --method asymptotic", 3,
       "equal sizes"},
      {"table hayter-stone --groups 10 --max-size 2 --method asymptotic --format csv", 3,
       "equal sizes"},
      {"table kruskal-wallis --sizes 3,3 --precision 2", 2, "precision"},
      {"table kruskal-wallis --sizes 300,300,300", 3, "monte-carlo"},
      {"table kruskal-wallis --sizes 20,20,20 --memory 1M", 3, "1 MiB"},
      {"table jonckheere --sizes 99999999999999999999999,5", 3, "limit"}};
  for (const auto& [command, status, cause] : cases) {
    INFO(command);
    const Ran ran = run_line(command);
    CHECK(ran.status == status);
    CHECK(ran.out.empty());
    CHECK_THAT(ran.err, has(cause));
  }
  CHECK_THAT(run_line("table --help").out, has("Examples:"));
  CHECK_THAT(run_line("--version").out, has(std::string(version)));
}

TEST_CASE("a slip of the fingers gets a suggestion, and another test's name does not",
          "[commands]") {
  for (const std::string typed : {"kruskal", "kruskall-wallis", "Kruskal Wallis test"})
    CHECK_THROWS_WITH(statistic_named(typed), has("did you mean 'kruskal-wallis'?"));
  for (const std::string other : {"wilcoxon", "duncan", "siegel", "manova", "mann", "mann-kendall",
                                  "fligner", "fligner-killeen", "t"})
    CHECK_THROWS_WITH(statistic_named(other), !has("did you mean"));
}

TEST_CASE("the names that users type are known, and a special case says so", "[commands]") {
  CHECK(statistic_named("wilcoxon-signed-rank") == Statistic::signed_rank);
  CHECK(statistic_named("Dwass Steel Critchlow Fligner") == Statistic::steel_dwass);
  CHECK_THAT(run_line("test wilcoxon -", "a,b\n1,2\n").err,
             has("'mann-whitney'") && has("'signed-rank'"));
  const std::string yes_or_no = "a,b\n1,0\n1,0\n0,1\n1,1\n1,0\n1,0\n";
  for (const std::string name : {"sign", "cochran-q"}) {
    const Ran ran = run_line("test " + name + " - --format json", yes_or_no);
    CHECK(ran.json()["p"] == 12.0 / 32);
    CHECK_THAT(ran.err, has("special case of friedman"));
  }
  CHECK_THAT(run_line("test cochran-q -", three_groups).err, has("two kinds") && has("friedman"));
}

TEST_CASE("differences may come in one column", "[commands]") {
  const auto p_of = [](const std::string& options, const std::string& file) {
    const Ran ran = run_line("test signed-rank - --format json" + options, file);
    INFO(file << ran.err);
    REQUIRE(ran.status == 0);
    return ran.json()["p"];
  };
  const report::Json paired = p_of("", "x,y\n5,3\n2,3\n9,4\n7,1\n8,4\n");
  CHECK(paired == 4.0 / 32);
  CHECK(p_of("", "2\n-1\n5\n6\n4\n") == paired);
  CHECK(p_of("", "change\n2\n-1\nNA\n5\n6\n4\n") == paired);
  CHECK(p_of("", "id,gain\n1,2\n2,-1\n3,5\n4,6\n5,4\n") == paired);
  CHECK(p_of("", "name,gain\nann,2\nbo,-1\ncy,5\ndi,6\ned,4\n") == paired);
  CHECK(p_of(" --value d", "x,y,d\n5,3,2\n2,3,-1\n9,4,5\n7,1,6\n8,4,4\n") == paired);
  const std::string long_form =
      "subject,time,score\n1,x,5\n1,y,3\n2,x,2\n2,y,3\n3,x,9\n3,y,4\n4,x,7\n4,y,1\n5,x,8\n5,y,4\n";
  CHECK(p_of("", long_form) == paired);
  CHECK(p_of(" --value score", long_form) == paired);
  CHECK(run_line("test signed-rank -", "group,value\na,1\na,2\nb,3\nb,5\n").status == 2);
  CHECK_THAT(run_line("test signed-rank -", three_groups).err,
             has("signed-rank-pairs") && has("--select a,b"));
  CHECK_THAT(run_line("test signed-rank -", "a,b\n<1,2\n3,5\n").err, has("no size") && has("sign"));
}

TEST_CASE("a refusal of the data's shape names the option that helps", "[commands]") {
  CHECK_THAT(run_line("test mann-whitney -", three_groups).err, has("--select a,b"));
  CHECK_THAT(run_line("test friedman -", "a,b\n1,2\n,3\n").err, has("--complete-blocks"));
  CHECK_THAT(run_line("test friedman -", "block,a,b\nx,1,2\nx,5,3\n").err, has("--aggregate"));
}

TEST_CASE("rank 1 and the letter a go to the better end", "[commands]") {
  const auto result = [](const std::string& better) {
    return run_line("test steel-dwass - --alpha 0.1 --format json --better " + better, three_groups)
        .json();
  };
  const report::Json higher = result("higher");
  const report::Json lower = result("lower");
  CHECK(higher["p"] == lower["p"]);
  CHECK(higher["summaries"][2]["mean_rank"] == 2.5);
  CHECK(lower["summaries"][2]["mean_rank"] == 10.5);
  CHECK(higher["summaries"][2]["letters"] == "a");
  CHECK(lower["summaries"][0]["letters"] == "a");
}

TEST_CASE("an output file is whole, or left as it was", "[commands]") {
  const Scratch folder;
  const std::string path = folder.path("out.txt");
  write_file(path, "old");
  CHECK(run_line("table kruskal-wallis --sizes 300,300,300 --output " + path).status == 3);
  CHECK(read_file(path) == "old");
  CHECK(run_line("list --output " + path).out.empty());
  CHECK(read_file(path) == run_line("list").out);
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
  CHECK(run_line("list --output " + folder.path("absent/out.txt")).status == 2);
  CHECK_THAT(run_line("test anova " + path + " --output " + path).err, has("overwrite"));
}

TEST_CASE("labels stay text in every format", "[commands]") {
  const std::string file = "=1+2,\"<b>&\"\"x\"\"\",a_b|\\c%\n1,2,3\n4,5,6.5\n";
  const auto output = [&file](const std::string& format) {
    return run_line("test tukey - --format " + format, file);
  };
  CHECK_THAT(output("csv").out, has("\n'=1+2,\"<b>&\"\"x\"\"\","));
  CHECK_THAT(output("markdown").out, has("&lt;b&gt;&amp;") && has(R"(a\_b\|\\c%)"));
  CHECK_THAT(output("latex").out, has(R"(a\_b\textbar{}\textbackslash{}c\%)"));
  CHECK(output("json").json()["groups"][1] == "<b>&\"x\"");
  const Scratch folder;
  run_line("test tukey - --plot " + folder.path("p.svg"), file);
  CHECK_THAT(read_file(folder.path("p.svg")), has("&lt;b&gt;&amp;&quot;x&quot;") && !has("<b>"));
}

TEST_CASE("every test has a plot, even of all-equal data", "[commands]") {
  const Scratch folder;
  for (const StatisticInfo& info : statistics()) {
    for (const std::string file :
         {"a,b\n1.5,2\n3,7\n2.5,9\n4,5\n6,8\n", "a,b\n7,7\n7,7\n", "a,b\n7.5,8\n7.5,8\n7.5,8\n"}) {
      const bool constant_groups = file.find("7.5") != std::string::npos;
      if (constant_groups ? info.takes_blocks
                          : (info.statistic == Statistic::cochran_q || info.of_categories()) &&
                                file.size() > 20)
        continue;
      if (info.statistic == Statistic::mantel_haenszel) continue;  // It needs a column of strata.
      INFO(info.name << " on " << file);
      const std::string path = folder.path("plot.svg");
      CHECK(run_line("test " + std::string(info.name) + (info.needs_peak ? " --peak b" : "") +
                         " - --shape wide --plot " + path,
                     file)
                .status == 0);
      CHECK_THAT(read_file(path),
                 has("</svg>") && !has("nan") && !has("inf\"") && !has("inf,") && !has("\"inf"));
      if (!constant_groups) CHECK_THAT(read_file(path), !has("inf"));
    }
  }
}

TEST_CASE("a distribution and estimates have their plots", "[commands]") {
  const Scratch folder;
  const auto plot_of = [path = folder.path("plot.svg")](const std::string& command) {
    REQUIRE(run_line(command + " --plot " + path, three_groups).status == 0);
    return read_file(path);
  };
  const std::string dist = "dist kruskal-wallis --sizes 3,3,3";
  CHECK_THAT(plot_of(dist), has("Kruskal-Wallis") && has("region, level 0.05<") && has("</svg>"));
  CHECK_THAT(plot_of(dist + " --alpha 0.01"), has("region, level 0.003571<"));
  CHECK_THAT(plot_of("estimate - --alpha 0.2"),
             has("b − a") && has("c − a") && has("c − b") && has("</svg>") && !has("nan"));
  // These intervals are unbounded.
  CHECK_THAT(plot_of("estimate - --alpha 0.0001"), has("c − b") && !has("inf") && !has("nan"));
}

TEST_CASE("a report shows what was read, the hypothesis and the decision", "[commands]") {
  const Ran ran = run_line("test jonckheere - --details",
                           "dose,value\n20,3\n5,1\n100,NA\n100,5\n5,1\n20,4\n100,6\n");
  CHECK_THAT(ran.out, has("in the order of their numbers") && has("dropped") &&
                          has("2 values are tied, and share their mean rank") &&
                          has("tend to rise") && has("exact: 1 of 90") && has("Large-sample p") &&
                          has("Decision: reject"));
  CHECK_THAT(ran.err, has("Dropped 1 missing value"));
}

}  // namespace exactrank::testing
