#include <zlib.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

constexpr const char* by_samples =
    "id,group,=up,007,flat,typo,gaps\n"
    "s1,a,1,6,2,1,NA\ns2,b,4,1,2,x1,5\ns3,a,2,5,2,3,1\ns4,b,5,2,2,4,6\ns5,a,3,4,2,5,2\ns6,b,6,4,2,"
    "6,7\n";
constexpr const char* by_outcomes =
    "gene\tlength\ts6\ts1\ts2\ts3\ts4\ts5\n"
    "=up\t90\t6\t1\t4\t2\t5\t3\n007\t80\t4\t6\t1\t5\t2\t4\nflat\t70\t2\t2\t2\t2\t2\t2\n"
    "typo\t60\t6\t1\tx1\t3\t4\t5\ngaps\t50\t7\tNA\t5\t1\t6\t2\n";
constexpr const char* sample_sheet =
    "sample,group,block\ns1,a,1\ns2,b,1\ns3,a,2\ns4,b,2\ns5,a,3\ns6,b,3\n";

/// With a member for each piece, as bgzip writes.
void write_gzip(const std::string& path, const std::vector<std::string>& pieces) {
  for (const std::string& piece : pieces) {
    gzFile file = gzopen(path.c_str(), "ab");
    gzwrite(file, piece.data(), static_cast<unsigned>(piece.size()));
    gzclose(file);
  }
}

void check_scanned_rows(const report::Json& rows) {
  REQUIRE(rows.size() == 5);
  CHECK(rows[0]["tail_count"] == "2");
  CHECK(rows[0]["effect"] == -1);
  CHECK(rows[0]["highest"] == "b");
  CHECK(rows[1]["outcome"] == "007");
  CHECK(rows[1]["value"] == 8.5);
  CHECK(rows[2]["p"] == 1);
  CHECK_THAT(rows[3]["error"].get<std::string>(), has("'x1' is not a number"));
  CHECK(!rows[3].contains("p"));
  CHECK(rows[4]["sizes"] == report::Json{2, 3});
  CHECK_THAT(rows[4]["adjusted_p"].get<double>(), near(0.2 * 4 / 3));
}

}  // namespace

TEST_CASE("both layouts of a scan give the same rows", "[scan]") {
  const Scratch scratch;
  write_file(scratch.path("samples.csv"), sample_sheet);
  const Ran wide = run_line("scan mann-whitney - --format json", by_samples);
  check_scanned_rows(wide.json()["rows"]);
  CHECK_THAT(wide.err, has("as describing the samples: 'id'"));
  const std::string with_samples = " - --format json --samples " + scratch.path("samples.csv");
  const Ran tall = run_line("scan mann-whitney" + with_samples, by_outcomes);
  check_scanned_rows(tall.json()["rows"]);
  CHECK_THAT(tall.err, has("not among the samples: 'length'"));
  CHECK(run_line("scan sign" + with_samples, by_outcomes).json()["rows"][0]["p"] == 0.25);
  const report::Json some =
      run_line("scan mann-whitney" + with_samples + " --order b,a --where block=1 --where block=2",
               by_outcomes)
          .json();
  CHECK(some["rows"][0]["value"] == 4);
}

TEST_CASE("a scan's names stay text in every format", "[scan]") {
  CHECK_THAT(run_line("scan mann-whitney - --format csv", by_samples).out, has("\n'=up,0,0.1,"));
  const std::string marked = "group,a_1|<b>\nx,1\ny,2\nx,3\ny,4\n";
  CHECK_THAT(run_line("scan mann-whitney - --format markdown", marked).out,
             has(R"(a\_1\|&lt;b&gt;)"));
  CHECK_THAT(run_line("scan mann-whitney - --format latex", marked).out, has(R"(a\_1\textbar{})"));
}

TEST_CASE("a scan reads more columns than a test does, with any delimiter", "[scan]") {
  for (const char delimiter : {',', '\t', ';'}) {
    std::string text;
    for (const std::string label : {"group", "a b", "a b", "c", "c"}) {
      text += label;
      for (int i = 0; i < 6000; ++i)
        text += delimiter + (label == "group" ? "a long name of gene " + std::to_string(i)
                                              : std::to_string(label.size()));
      text += '\n';
    }
    CHECK_THAT(run_line("scan anova - --dry-run", text).out, has("normal-theory"));
  }
  const std::string wide = "a" + std::string(20'001, ',') + "b\n1\n";
  CHECK(run_line("test kruskal-wallis -", wide).status == 3);
}

TEST_CASE("gzip is read, and refused if it is damaged", "[scan]") {
  const Scratch scratch;
  const std::string text = by_samples;
  write_gzip(scratch.path("whole.gz"), {text.substr(0, 50), text.substr(50)});
  const std::string packed = read_file(scratch.path("whole.gz"));
  check_scanned_rows(run_line("scan mann-whitney - --format json", packed).json()["rows"]);
  CHECK_THAT(run_line("scan mann-whitney -", packed.substr(0, packed.size() - 3)).err,
             has("cut short"));
  CHECK(run_line("scan mann-whitney -", packed + "\r\n").status == 0);
  CHECK_THAT(run_line("scan mann-whitney -", packed + "more").err, has("damaged"));
}

TEST_CASE("a scan draws its p-values, and names what is wrong with its files", "[scan]") {
  const Scratch scratch;
  REQUIRE(run_line("scan mann-whitney - --plot " + scratch.path("qq.svg"), by_samples).status == 0);
  CHECK_THAT(read_file(scratch.path("qq.svg")), has("scan of 4 outcomes") && has("<circle"));
  CHECK_THAT(run_line("scan mann-whitney -", by_outcomes).err, has("--samples"));
  for (const auto& [more, words] :
       {std::pair("s7,a,4\n", "no column of that name"), std::pair("s1,b,4\n", "listed twice"),
        std::pair("length,c,4\n", "--select a,b")}) {
    write_file(scratch.path("samples.csv"), std::string(sample_sheet) + more);
    const Ran ran =
        run_line("scan mann-whitney - --samples " + scratch.path("samples.csv"), by_outcomes);
    CHECK(ran.status == 2);
    CHECK_THAT(ran.err, has(words));
  }
}

TEST_CASE("a Matrix Market file gives the rows that its dense form does", "[scan]") {
  const Scratch scratch;
  const std::string banner = "%%MatrixMarket matrix coordinate integer general\n%made up\n";
  const std::string entries = "1 1 2\n2 1 1\n1 2 5\n3 3 1\n1 4 1\r\n2 5 7\n2 6 3\n3 7 9\n";
  const std::string matrix = scratch.path("run_matrix.mtx.gz");
  write_gzip(matrix, {banner + "3 7 8\n" + entries});
  write_gzip(scratch.path("run_barcodes.tsv.gz"), {"s1\ns2\ns3\ns4\ns5\ns6\nempty\n"});
  write_file(scratch.path("run_features.tsv"), "E1\tMAX\tGene\nE2\tTBCE\tGene\nE3\tTBCE\tGene\n");
  write_file(
      scratch.path("dense.csv"),
      "gene,s1,s2,s3,s4,s5,s6\nMAX,2,5,0,1,0,0\nTBCE (E2),1,0,0,0,7,3\nTBCE (E3),0,0,1,0,0,0\n");
  write_file(scratch.path("cells.csv"), "barcode,group\ns6,b\ns1,a\ns2,a\ns3,c\ns4,c\ns5,b\n");
  const auto scan_of = [&](const std::string& file) {
    return run_line("scan mann-whitney " + file + " --each-against-rest --format json --samples " +
                    scratch.path("cells.csv"));
  };
  const Ran sparse = scan_of(matrix);
  CHECK(sparse.json()["rows"] == scan_of(scratch.path("dense.csv")).json()["rows"]);
  CHECK_THAT(sparse.err, has("Left out 1 barcode"));

  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"3 7 9\n" + entries, "cut short"},
           {"4 7 8\n" + entries, "the lists have 3 features"},
           {"3 7 9\n" + entries + "4 1 1\n", "line 12 has an entry outside"},
           {"3 7 9\n" + entries + "1 1 1\n", "two entries"},
           {"3 7 9\n" + entries + "1 3 1,5\n", "must have 3 numbers"}}) {
    write_file(matrix, banner + text);
    CHECK_THAT(scan_of(matrix).err, has(cause));
  }
}

}  // namespace exactrank::testing
