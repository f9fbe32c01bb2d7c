#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "api/arrange.hpp"
#include "engine/arithmetic/text.hpp"
#include "io/matrix/matrix.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/reading.hpp"

namespace exactrank::testing {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

/// Each block as "label: values; label: values", with " / " between blocks.
std::string outline_of(const ReadData& data) {
  std::vector<std::string> blocks;
  for (const Groups& block : data.blocks.cells) {
    std::vector<std::string> cells;
    for (const std::vector<double>& cell : block)
      cells.push_back(data.labels[cells.size()] + ": " + engine::joined(cell, " "));
    blocks.push_back(engine::joined(cells, "; "));
  }
  return engine::joined(blocks, " / ");
}

void check_read(const Cases& cases, const io::ReadOptions& options = {}) {
  for (const auto& [file, outline] : cases) {
    INFO(file);
    CHECK(outline_of(read_text(file, options)) == outline);
  }
}

void check_refused(const Cases& cases, const io::ReadOptions& options = {}) {
  for (const auto& [file, cause] : cases) {
    INFO(file);
    CHECK_THROWS_WITH(read_text(file, options), has(cause));
  }
}

constexpr const char* two_samples = "a: 1.5 2.5 7; b: 3 4.5 9";
constexpr const char* three_blocks = "a: 1.5; b: 3 / a: 2.5; b: 4.5 / a: 7; b: 9";

}  // namespace

TEST_CASE("groups in rows are read as such, or asked about", "[reader]") {
  check_read({{"Treatment,Rep1,Rep2,Rep3\na,1.5,2.5,7\nb,3,4.5,9\n", two_samples},
              {"Group,Trial 1,Trial 2,Trial 3,Mean\na,1.5,2.5,7,3.7\nb,3,4.5,9,5.5\n", two_samples},
              {"Strain,Plot A (g),Plot B (g),Plot C (g)\na,1.5,2.5,7\nb,3,4.5,9\n", two_samples},
              {"dose,r1,r2,r3\n0,1,2,\n10,3,4,5\n", "0: 1 2; 10: 3 4 5"},
              {"subject,trial1,trial2\nann,1,2\nbo,3,4\n", "trial1: 1 3; trial2: 2 4"}});
  check_refused({{"Sorte,Wdh 1,Wdh 2\na,1,2\nb,3,4\n", "--transpose"},
                 {"Treatment,I,II,III\na,1.5,2.5,7\nb,3,4.5,9\n", "--transpose"},
                 {"a,1.5,2.5,7\nb,3,4.5,9\n", "--transpose"}});
  check_read({{"a,1.5,2.5,7\nb,3,4.5,9\n", three_blocks},
              {"x,p,q,r\na,1.5,2.5,7\nb,3,4.5,9\n", three_blocks}},
             {.two_way = true, .transpose = true});
}

TEST_CASE("a column that only identifies the rows is not the values", "[reader]") {
  check_read(
      {{"Tier,Futter,Masse\n1,a,1.5\n2,a,2.5\n3,a,7\n4,b,3\n5,b,4.5\n6,b,9\n", two_samples},
       {"tag,feed,mass\n104,a,1.5\n117,a,2.5\n131,a,7\n140,b,3\n152,b,4.5\n177,b,9\n", two_samples},
       {"feed,who,mass\na,Al,1.5\na,Bo,2.5\na,Cy,7\nb,Di,3\nb,Ed,4.5\nb,Flo,9\n", two_samples},
       {"pot,feed,mass\n1,a,1.5\n2,a,2.5\n3,a,7\n1,b,3\n2,b,4.5\n3,b,9\n", two_samples},
       {"x,y\n1.5,3\n2.5,4.5\n7,9\n", "x: 1.5 2.5 7; y: 3 4.5 9"},
       {"x,y\n1,3\n1,4.5\n2,9\n2,8\n", "1: 3 4.5; 2: 9 8"}});
  check_read(
      {{"Who,Visit,Pain\nAl,a,1.5\nAl,b,3\nBo,a,2.5\nBo,b,4.5\nCy,a,7\nCy,b,9\n", three_blocks},
       {"Tier,Phase2,Masse\n1,a,1.5\n2,a,2.5\n3,a,7\n1,b,3\n2,b,4.5\n3,b,9\n", three_blocks},
       {"Subject,Minute,Pain\n1,0,1.5\n1,30,3\n2,0,2.5\n2,30,4.5\n3,0,7\n3,30,9\n",
        "0: 1.5; 30: 3 / 0: 2.5; 30: 4.5 / 0: 7; 30: 9"}},
      {.two_way = true});
}

TEST_CASE("a file with several readings gets the command for each", "[reader]") {
#ifdef _WIN32
  const std::string quoted = R"("it's")";
#else
  const std::string quoted = R"('it'\''s')";
#endif
  CHECK_THROWS_WITH(read_text("years,it's,clinic\n31,12,a\n45,17,a\n28,11,b\n52,19,b\n"),
                    has("\n    exactrank test x --value years --group clinic") &&
                        has("exactrank test x --value " + quoted + " --group clinic"));
  check_refused(
      {{"a,b,#\n1.5,3,24\n2.5,4.5,24\n7,9,11\n", "--select a,b"},
       {"Samples,a,b\n150,0.1,0.3\n40,0.2,0.4\n99,0.5,0.1\n", "--select a,b"},
       {"a,b\ngood,poor\nfair,poor\ngood,fair\n", "grades"},
       {"a,b,Avg. score\n1,3,2\n2,4,3\n", "--select a,b"},
       {"id,arm2,years,pain\n1,1,31,2.5\n2,1,45,3.5\n3,2,28,1\n4,2,52,7\n5,3,40,6\n6,3,33,2\n",
        "--group arm2"},
       {"minutes,value\n1.5,3\n2.5,4.5\n7,9\n", "--group"},
       {"who,drug,relief\n1,a,none\n2,a,some\n3,b,some\n4,b,none\n5,b,some\n", "--levels"}});
  check_refused({{"field,crop,yield\nn,a,1\nn,b,2\ns,a,3\ns,b,5\n", "--group crop --block field"},
                 {"field,crop,yield\nn,a,1\nn,b,2\ns,a,3\ns,b,5\n", "--group field --block crop"}},
                {.two_way = true});
}

TEST_CASE("rows that summarise the others are never blocks", "[reader]") {
  const std::string table = "set,a,b\nx,1.5,3\ny,2.5,4.5\nz,7,9\n";
  check_refused({{table + "Average_Rank,1,2\nWins,0,3\n", "'Average_Rank', 'Wins'"},
                 {table + "W/T/L,0/0/3,3/0/0\n", "--skip-last 1"},
                 {"set,a,b\nx,0.1,0.3\ny,0.2,0.4\nz,0.9,0.7\nSija,1.33,1.67\n", "Sija"},
                 {"set,a,b\nMean,3,4\nx,1,3\ny,2,4\nz,6,5\n", "line 2 ('Mean')"},
                 {table + "Keskiarvo,3.667,5.500\n", "Keskiarvo"},
                 {table + "meanRank,1,2\nMax,7,9\nSource: a book\n", "--skip-last 3"}},
                {.two_way = true});
  check_read({{table + "Wins,0,3\n", three_blocks}}, {.two_way = true, .skipped_last_rows = 1});
  check_read({{table + "Source: a book, page two\n", three_blocks},
              {"judge,a,b\nAl,1.5,3\nBo,2.5,4.5\nMax,7,9\n", three_blocks},
              {"skill,a,b\nlow,1.5,3\naverage,2.5,4.5\nhigh,7,9\n", three_blocks}},
             {.two_way = true});
  check_read({{"fill,error\nzero,1\nzero,2\nmean,3\nmean,4\n", "zero: 1 2; mean: 3 4"}});
}

TEST_CASE("starred values are neither used nor dropped unasked", "[reader]") {
  const std::string file = "a,b\n1.5,3\n57.*,4.5\n7,9\n";
  CHECK_THROWS_WITH(read_text(file), has("--starred exclude") && has("--starred keep"));
  CHECK(read_text(file, {.starred = schema::Starred::keep}).groups().at(0).at(1) == 57);
  CHECK(std::isnan(read_text(file, {.starred = schema::Starred::exclude}).groups().at(0).at(1)));
}

TEST_CASE("headings are found above empty rows, a lone column and beside a legend", "[reader]") {
  CHECK(read_text("id,a,b\nr1\nr2\nr3,1.5,3\nr4,2.5,4\n").labels ==
        std::vector<std::string>{"a", "b"});
  CHECK(
      read_text("d\n0.5\n3\n", {.two_way = true, .takes_differences = true, .value = "d"}).labels ==
      std::vector<std::string>{"d"});
  const ReadData data = read_text("a,b\n1.5,3,,key\n2.5,4.5,,7\n");
  CHECK(data.groups() == Groups{{1.5, 2.5}, {3, 4.5}});
  CHECK_THAT(as_flags(data.notes.at(0)), has("empty column 3"));
}

TEST_CASE("the rows that QIIME and Qualtrics put below a header are left out", "[reader]") {
  for (const std::string rows : {"#q2:types,numeric\n", "Arm?,Pain?\n{\"ImportId\":1},{}\n"}) {
    const ReadData data = read_text("group,value\n" + rows + "a,1\na,2\nb,3\nb,5\n");
    CHECK(data.groups() == Groups{{1, 2}, {3, 5}});
    CHECK_THAT(as_flags(data.notes.at(0)), has("from line 2"));
  }
}

TEST_CASE("counts are read when that is asked, and never as plain data unasked", "[reader]") {
  const std::string table = ",Poor,Good,Total\nsham,500000,1,500001\ndrug,0,7,7\n";
  const ReadData wide = read_text(table, {.order = {{"drug", "sham"}}, .of_counts = true});
  CHECK(wide.groups() == Groups{{1, 2}, {1, 2}});
  const std::vector<double> counts(wide.study.count.begin(), wide.study.count.end());
  CHECK(wide.study.cells(counts).cells.at(0) == Groups{{0, 7}, {500'000, 1}});
  CHECK_THROWS_WITH(read_text(table), has("--shape counts"));
  CHECK_THROWS_WITH(read_text(",a,b\nx,1,2.5\ny,3,4\n", {.of_counts = true}), has("not a count"));

  const std::string rows = "group,value,Freq\na,1,2\na,2,1\nb,1,0\nb,2,3\n";
  CHECK_THROWS_WITH(read_text(rows), has("--count Freq") && has("--count none"));
  CHECK(read_text(rows, {.count = "none"}).study.count.empty());
  ReadData data = read_text(rows, {.count = "Freq"});
  api::write_out_counts(data.study);
  CHECK(data.study.cells().cells.at(0) == Groups{{1, 1, 2}, {2, 2, 2}});
}

TEST_CASE("a group's name may span its replicates' columns", "[reader]") {
  for (const std::string headings :
       {"day,a,,b,\n", ",a,,b,\nday,Rep 1,Rep 2,Rep 1,Rep 2\n", ",a,,b,\nday,1.0,2.0,1e0,2\n",
        ",a,,b,\nReplicate,1,2,3,4\n", ",a,,b,\nA title\nReplicate,1,2,3,4\n"}) {
    const ReadData data = read_text(headings + "0,1.5,2.5,3,\n7,5,6,7,8\n", {.two_way = true});
    CHECK(data.labels == std::vector<std::string>{"a", "b"});
    CHECK(data.blocks.cells == std::vector<Groups>{{{1.5, 2.5}, {3}}, {{5, 6}, {7, 8}}});
  }
  CHECK_THROWS_WITH(read_text(",a,,b,\nday,Mean,SD,Mean,SD\n0,1,2,3,4\n7,5,6,7,8\n"),
                    has("--skip 1"));
}

TEST_CASE("several columns may name the blocks, and a second table is not run into the first",
          "[reader]") {
  CHECK(read_text("site,year,a,b\nN,1,1,2\nN,2,3,4\nS,1,5,6\n",
                  {.two_way = true, .block = "site,year"})
            .blocks.labels == std::vector<std::string>{"N, 1", "N, 2", "S, 1"});
  const std::string tables = "a,b\n1.5,2\n3,4\n\na,b\n5.5,6\n7,8\n";
  CHECK_THROWS_WITH(read_text(tables), has("--skip-last 3") && has("--skip 4"));
  CHECK(read_text(tables, {.skipped_last_rows = 3}).groups() == Groups{{1.5, 3}, {2, 4}});
  CHECK(read_text(tables, {.skipped_lines = 4}).groups() == Groups{{5.5, 7}, {6, 8}});
}

TEST_CASE("before and after are offered beside other columns", "[reader]") {
  const std::string file =
      "Sex,Class,Pre,Post\nM,C,18,25\nF,A,19,18\nF,B,16,21\nM,B,21,21\nF,C,21,27\nM,A,17,24\n";
  CHECK_THROWS_WITH(read_text(file, {.two_way = true, .takes_differences = true}),
                    has("--select Pre,Post"));
}

TEST_CASE("a matrix is read the way round that its samples' names lie", "[reader]") {
  const auto matrix = io::text_matrix({"values", ",depth\nm2,5\nm1,3\nm3,7\n"},
                                      io::File{"samples", "sample,group\nm1,a\nm2,b\nm3,b\n"}, {},
                                      [](io::Dataset&) {
                                        return std::vector<std::size_t>{0, 1, 2};
                                      });
  REQUIRE(matrix->outcomes().count == 1);
  std::vector<double> values(3);
  matrix->outcomes().read(0, values);
  CHECK(values == std::vector<double>{3, 5, 7});
}

TEST_CASE("a column of subjects beside independent groups gets a note", "[reader]") {
  CHECK_THAT(as_flags(read_text("subject,a,b\n1,1.5,2\n2,3.5,4\n3,5.5,7\n").notes.at(0)),
             has("taken as independent"));
}

TEST_CASE("unused columns are named, and labels that differ by a stop get a note", "[reader]") {
  const ReadData data =
      read_text("group,value,age\na,1,30\na.,2,41\na.,3,52\na,4,23\n", {.value = "value"});
  CHECK(std::ranges::count(data.description, "Columns not used: 'age'.") == 1);
  CHECK_THAT(as_flags(data.notes.at(0)), has("'a' and 'a.'"));
}

TEST_CASE("full-width digits are numbers", "[reader]") {
  CHECK(read_text("a,b\n１．５,－３\n１２,4\n").groups() == Groups{{1.5, 12}, {-3, 4}});
}

TEST_CASE("what is written around numbers is set aside, with a note", "[reader]") {
  for (const char* file :
       {"a,b\n1.5%,3%\n2.5 %,4.5%\n7%,9%\n", "a;b\n1,5 kg;3 kg\n2,5kg;4,5 kg\n7 kg;9 kg\n",
        "a,b\n$1.5,$3\n$2.5,$4.5\n$7,$9\n", "a,b\n1.5(0.1),3 (1)\n2.5 ± 2,4.5+/-1\n7,9±0.5\n",
        "a,b\n1.5†,3\n2.5,4.5‡\n7,9\n", "feed,haze\n,NTU\na,1.5\na,2.5\na,7\nb,3\nb,4.5\nb,9\n",
        "a,b\n(cm),(cm)\n1.5,3\n2.5,4.5\n7,9\n",
        "group,value\n,mg/L\na,1.5\na,2.5\na,7\nb,3\nb,4.5\nb,9\n"}) {
    INFO(file);
    const ReadData data = read_text(file);
    CHECK(outline_of(data) == two_samples);
    CHECK(data.notes.size() == 1);
  }
  check_read({{",Yields by feed\na,b\n1.5,3\n2.5,4.5\n7,9\n", two_samples},
              {",Yields\nBy feed\na,b\n-,-\n1.5,3\n2.5,4.5\n7,9\n", two_samples},
              {"```csv\na,b\n1.5,3\n2.5,4.5\n7,9\n```\n", two_samples},
              {"group,value\na,1\nａ,2\nb,3\nb,4\n", "a: 1 2; b: 3 4"},
              {"Table 1,2024\na,b\n1.5,3\n2.5,4.5\n7,9\n", two_samples},
              {"Yields of the trial, by feed\na,b\n1.5,3\n2.5,4.5\n7,9\n", two_samples},
              {"# Yields\n\n| a | b |\n|:--|--:|\n| 1.5 | **3** |\n| 2.5 | 4.5 |\n| 7 | 9 |\n\nSo "
               "b wins.\n",
               two_samples},
              {"a,b\n1,#DIV/0!\n2,3\n", "a: 1 2; b: nan 3"},
              {"10 mg,20 mg\n1,2\n3,4\n", "10 mg: 1 3; 20 mg: 2 4"},
              {"salt,mass\n5%,1\n5%,2\n9%,3\n9%,4\n", "5%: 1 2; 9%: 3 4"},
              {"group,value\n10²,1\n102,2\n10²,3\n102,4\n", "10²: 1 3; 102: 2 4"}});
  check_refused({{"a,b\n1 kg,3 kg\n2 kg,400 g\n", "'400 g'"},
                 {"a,b\n10%,0.3\n20%,0.4\n", "same unit"},
                 {"a,b,\n1%,2%,x\n3%,4%,y\n", "name every column"},
                 {"a,b\nkg,lb\n1,2\n3,4\n", "one unit"}});
}

TEST_CASE("infinities and values beyond a limit have ranks", "[reader]") {
  check_read({{"a,b\n<5,5\n<2,Inf\n7,9\n", "a: -inf -inf 7; b: 5 inf 9"},
              {"a,b\n<LOD,1\n2,< loq\n", "a: -inf 2; b: 1 -inf"},
              {"a,b\n-Inf,> 100\n3,≥101\n", "a: -inf 3; b: inf inf"}});
  CHECK_THROWS_WITH(read_text("a,b\n<5,2.5\n6,7\n"), has("'<5'") && has("'2.5'"));
  check_refused({{"a,b\n<=5,5\n6,7\n", "unknown"},
                 {"a,b\n>9,Inf\n6,7\n", "unknown"},
                 {"a,b\n<5,>3\n<5,>9\n", "unknown"},
                 {"a,b\nND,1\n6,7\n5,2\n", "detection limit"}});
  check_refused({{"a,b\n<5,6\n6,7\n", "anova needs"}, {"a,b\nInf,6\n6,7\n", "anova needs"}},
                {.measures_for = "anova"});
}

TEST_CASE("options give grades, codes, subsets and means", "[reader]") {
  check_read({{"a;b\npoor;good\nFair;very good\n", "a: 1 2; b: 3 4"},
              {"drug,rating\ntreatment,poor\ntreatment,good\nnone,fair\nnone,fair\n",
               "treatment: 1 3; none: 2 2"}},
             {.levels = {"poor", "fair", "good", "very good"}});
  check_refused({{"a,b\npoor,good\nfair,great\ngood,good\n", "'great'"}},
                {.levels = {"poor", "fair", "good"}});
  check_read({{"a,b\n1,-99.0\n-,3\n", "a: 1 nan; b: nan 3"}}, {.missing = {"-99", "-"}});
  CHECK_THAT(as_flags(read_text("a,b\n1,9999\n2,3\n").notes.at(0)), has("--missing=9999"));
  check_read({{"b,c,a\n3,x,1.5\n4.5,1,2.5\n9,2,7\n", two_samples},
              {"group,value\nb,3\nc,oops\na,1.5\nb,4.5\na,2.5\nb,9\na,7\n", two_samples}},
             {.select = {"a", "b"}});
  const std::string sites =
      "site,year,feed,mass\nN,1,a,1\nN,1,b,2\nN,2,a,3\nN,2,b,4\nS,2,a,5\nS,2,b,6\nN,2,a,7\nN,2,b,"
      "9\n";
  check_read({{sites, "a: 3 7; b: 4 9"}}, {.where = {{"site", "n"}, {"year", "2.0"}}});
  check_refused({{sites, "'N', 'S'"}}, {.where = {{"site", "E"}}});
  check_read({{"set,a,b\nx,1.5,3\nw,,1\ny,2.5,4.5\nz,7,9\n", three_blocks}},
             {.two_way = true, .complete_blocks = true});

  const std::string pairs = "block,group,value\nx,a,1\nx,a,2\nx,b,3\nx,b,4\ny,a,5\ny,a,6\ny,b,7\n";
  for (const std::string last : {"", "y,b,NA\n"}) {
    CHECK(read_text(pairs + last, {.two_way = true, .complete_blocks = true}).blocks.labels ==
          std::vector<std::string>{"x"});
  }

  const std::string runs = "block,group,value\nx,a,0.1\nx,a,0.2\nx,a,0.6\nx,b,0.3\nx,b,NA\n";
  const Groups means =
      read_text(runs, {.two_way = true, .aggregate = io::Aggregate::mean}).groups();
  CHECK(means == Groups{{0.3}, {0.3}});
  check_read({{runs, "a: 0.2; b: 0.3"}}, {.two_way = true, .aggregate = io::Aggregate::median});
  check_read({{"mouse,group,value\n1,a,1\n1,a,2\n2,a,5\n3,b,7\n3,b,9\n", "a: 1.5 5; b: 8"}},
             {.block = "mouse", .aggregate = io::Aggregate::mean});
}

TEST_CASE("the readings of a doubtful file come as data, with no word of flags", "[reader]") {
  std::vector<io::Choice> choices;
  try {
    io::read_dataset({"file", "Treatment,I,II,III\na,1.5,2.5,7\nb,3,4.5,9\n"}, {});
  } catch (const io::Fault& fault) {
    CHECK_THAT(fault.what(), has("file: ") && !has("--"));
    choices = fault.choices;
  }
  std::vector<std::string> options;
  options.reserve(choices.size());
  for (const io::Choice& choice : choices)
    options.push_back(choice.options.at(0).option + " " + engine::joined(choice.options[0].values));
  CHECK(options ==
        std::vector<std::string>{"shape wide", "transpose ", "value I", "value II", "value III"});
}

TEST_CASE("braces in a user's text are not taken for options", "[reader]") {
  CHECK_THROWS_WITH(read_text("a,b\n1,2\n3,4\n", {.control = "{order} {}"}),
                    has("--control names '{order} {}'"));
}

}  // namespace exactrank::testing
