#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/sheets/encoding.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/reading.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

std::string replaced(std::string text, std::string_view old, std::string_view fresh) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += fresh.size())
    text.replace(at, old.size(), fresh);
  return text;
}

std::string in_utf16(const std::string& latin1, bool big_endian) {
  std::string bytes;
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

/// The ways in which people save the same table. Its labels have an é, and no digits or points.
std::vector<std::string> savings_of(const std::string& clean) {
  const std::string latin1 = replaced(clean, "é", "\xE9");
  const std::string semicolons = replaced(clean, ",", ";");
  const std::string quoted = '"' + replaced(replaced(clean, ",", "\",\""), "\n", "\"\n\"") + '"';
  std::string row_names = "\"\",";
  int row = 0;
  for (const char c : clean.substr(0, clean.size() - 1))
    row_names += c == '\n' ? "\n\"" + std::to_string(++row) + "\"," : std::string(1, c);
  return {semicolons,
          replaced(semicolons, ".", ","),
          replaced(clean, ",", "\t"),
          replaced(clean, ",", "   "),
          replaced(replaced(clean, ",", " "), ".", ","),
          replaced(clean, ",", " , "),
          quoted,
          replaced(quoted, ".", ","),
          "\xEF\xBB\xBF" + clean,
          latin1,
          "\xFF\xFE" + in_utf16(latin1, false),
          "\xFE\xFF" + in_utf16(latin1, true),
          replaced(clean, "\n", "\r\n"),
          replaced(clean, "\n", "\r"),
          replaced(clean, "é", "e\u0301"),
          "Field trial\n" + clean,
          "Yields, 2024\n\n" + clean,
          "Field trial, north site;;\n;;\n" + semicolons,
          "sep=;\n" + semicolons,
          replaced(clean, "\n", ",\n,,\n\n"),
          row_names,
          row_names.substr(3),
          replaced(row_names.substr(3), ",", " ")};
}

}  // namespace

TEST_CASE("wide, long and blocked files read the same however they are saved", "[reader]") {
  const std::vector<std::pair<std::string, bool>> files{
      {"café,tea,milk\n1.5,2.25,3\n4,5.5,-6.75\n7.5,8,9\n", false},
      {"group,value\ncafé,1.5\ntea,2.25\ncafé,4\ntea,-6.75\n", false},
      {"judge,café,tea\nann,1.5,2.25\nbo,4,-6.75\ncy,7.5,8\n", true},
      {"block,treatment,value\nann,café,1.5\nann,tea,2.25\nbo,tea,-6.75\nbo,café,4\n", true}};
  for (const auto& [clean, two_way] : files) {
    const ReadData expected = read_text(clean, {.two_way = two_way});
    CHECK(expected.labels.at(0) == "café");
    CHECK(expected.blocks.cells[0][1][0] == 2.25);
    for (const std::string& saved : savings_of(clean)) {
      INFO(saved);
      const ReadData data = read_text(saved, {.two_way = two_way});
      CHECK(data.labels == expected.labels);
      CHECK(data.blocks.cells == expected.blocks.cells);
    }
  }
}

TEST_CASE("shapes are recognised without options", "[reader]") {
  const Groups two{{1, 3}, {2, 4}};
  CHECK(read_text("1,2\n3,4\n").groups() == two);
  CHECK(read_text("a,1\nb,2\na,3\nb,4\n").groups() == two);
  CHECK(read_text("weight,diet\n1,a\n2,b\n3,A \n4,b\n").groups() == two);
  CHECK(read_text("control,treatment\n1,2\n3,4\n").groups() == two);
  CHECK(read_text("id,group,value,remark\n1,a,1,NA\n2,b,2,\n3,a,3,wet\n4,b,4,\n").groups() == two);
  CHECK(read_text("dose,value\n100,2\n20,1\n100,4\n20,3\n").groups() == two);
  CHECK(read_text("a, 1\nb, 2\na, 3\nb, 4\n").groups() == two);
  CHECK(read_text("a,b,remark\n1,2,wet\n3,4,\n").groups() == two);
  CHECK(read_text("a,b,plot\n1,2,p1\n3,4,p2\n", {.two_way = true}).blocks.labels.at(1) == "p2");
  CHECK_THAT(as_flags(read_text("a,1\nb,2\na,3\nb,4\nb.,5\n").notes.at(0)), has("'b.'"));
  CHECK(read_text("a,b\n1,2\n,4\n").groups() == Groups{{1}, {2, 4}});
  CHECK(read_text("a;b\n1.234,5;2,5\n").groups() == Groups{{1234.5}, {2.5}});
  CHECK(read_text("gene,value\nAA,1\nAa,2\naa,3\n").labels.size() == 3);
  CHECK(read_text("n,a,b\n1,5,6\n2,7,8\n3,9,4\n", {.two_way = true}).labels ==
        std::vector<std::string>{"a", "b"});
  CHECK(std::isnan(read_text("a,b\nNA,2\nnan,4\n5,6\n").groups()[0][1]));
}

TEST_CASE("options name the columns and order the groups", "[reader]") {
  const std::string file = "site,depth,mass\n3,9,1.5\n1,8,2.5\n2,7,3.5\n";
  CHECK(read_text(file, {.value = "Mass", .group = "1"}).groups() == Groups{{2.5}, {3.5}, {1.5}});
  CHECK(read_text(file,
                  {.value = "mass", .group = "site", .order = {{"2", "3", "1"}}, .control = "1"})
            .labels == std::vector<std::string>{"1", "2", "3"});
  CHECK_THROWS_WITH(read_text(file, {.value = "weight"}), has("'weight'") && has("'mass'"));
  const ReadData some = read_text(file, {.order = {{"mass", "site"}}});
  CHECK(some.groups() == Groups{{1.5, 2.5, 3.5}, {3, 1, 2}});
  CHECK_THAT(as_flags(some.notes.at(0)), has("--order does not name: 'depth'"));
}

TEST_CASE("doubtful and faulty files are refused with their cause", "[reader]") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"a,b\n1,2\n3,4O.5\n5,6\n", "line 3, column 2 ('b'): '4O.5'"},
      {"group,value\na,oops\na,1\nb,2\n", "line 2"},
      {"a,b\n1,5,2,5\n3,5,4,5\n", "header has 2"},
      {"site,length\n1,2.5\n1,3.5\n1,1.25\n2,4.5\n2,5.5\n2,6.5\n", "--group"},
      {"0,10,20\n1.5,2.5,3.5\n4.5,5.5,6.5\n", "--header"},
      {"a\tb\n1,234\t987\n2,345\t876\n", "--decimal"},
      {"a b c\n1 2 3\n4 5\n", "line 3"},
      {"a,b\n\"1,2\n3,4\n", "never closes"},
      {"a,a\n1,2\n", "two columns"},
      {"a,b,c\n1,2,3 kg\n4,5,6 kg\n", "'3 kg'"},
      {"é,\xE9\n1,2\n", "byte 4 is not UTF-8"},
      {in_utf16("a,b\n1,2\n", false), "--encoding utf-16le"},
      {"plot,a,b\nx,1,2\ny,3,4\nTotal,4,6\n", "summarise"},
      {"dose,value\n1,5\n1.0,6\n2,7\n", "same number"},
      {"PK\x03\x04", "Save As"},
      {"", "empty"}};
  for (const auto& [file, cause] : cases) CHECK_THROWS_WITH(read_text(file), has(cause));
  CHECK_THROWS_AS(read_text(replaced(std::string(30'000, '1'), "1", "1,"), {.delimiter = ','}),
                  LimitExceeded);
}

TEST_CASE("a layout is a table of marks, or a data file", "[reader]") {
  const report::Json expected =
      run_line("dist skillings-mack --layout - --format json", "1,1,0\n0,1,1\n1,1,1\n")
          .json()["rows"];
  CHECK(expected.at(0)["tail_count"] == "24");
  for (const char* file :
       {"1 1 0\n0 1 1\n1 1 1\n", "block,a,b,c\nx,2.5,0,\ny,NA,3,1\nz,1,2,3\n",
        "a,b,c\n1,1,\n,1,1\n1,1,1\n", "block,treatment\n1,a\n1,b\n2,b\n2,c\n3,a\n3,b\n3,c\n"}) {
    INFO(file);
    CHECK(run_line("dist skillings-mack --layout - --format json", file).json()["rows"] ==
          expected);
  }
}

TEST_CASE("text in other encodings becomes UTF-8, or is refused at its byte", "[reader]") {
  using namespace std::string_literals;
  CHECK(io::decode("\x80 \x9F\xE9", "windows-1252").text == "€ Ÿé");
  CHECK(io::decode("\xCA\xEE\xED\xF2\xF0\xEE\xEB\xFC,\xCE\xEF\xFB\xF2\n1,2\n").text ==
        "Контроль,Опыт\n1,2\n");
  CHECK(read_text(in_utf16("a,b\n1,2\n", false), {.encoding = "utf-16le"}).labels.at(1) == "b");
  // One letter beyond ASCII is enough, wherever it stands.
  for (const std::string label : {"Contrôle", "niño", "Müller", "naïve", "5 µg", "β", "−1"}) {
    for (const std::string& text : {label + ",b\n1,2\n", std::string(1 << 21, '1') + label})
      CHECK((io::decode(text).text == text));
  }
  CHECK(io::decode("\xFF\xFE\x3D\xD8\x42\xDE\xB1\x03"s).text == "🙂α");
  CHECK(io::decode("\0\0\xFE\xFF\0\x01\xF6\x42"s).text == "🙂");
  CHECK_THROWS_WITH(io::decode("a\xE9", "utf-8"), has("byte 2"));
  CHECK_THROWS_WITH(io::decode("\xFE\xFF\xD8\x3D\x01\x01"s), has("byte 3"));
  CHECK_THROWS_WITH(io::decode("a", "klingon"), has("'klingon' is unknown"));
}

TEST_CASE("the reader survives arbitrary bytes", "[reader]") {
  RandomDesigns random(11);
  const std::vector<std::string> pieces{",",
                                        ";",
                                        "\t",
                                        " ",
                                        "\n",
                                        "\r",
                                        "\"",
                                        "1",
                                        "2.5",
                                        "3,5",
                                        "-",
                                        "NA",
                                        "a",
                                        "group",
                                        "value",
                                        "block",
                                        "\xFF\xFE",
                                        "\xE9",
                                        "é",
                                        "e9",
                                        "#",
                                        "sep=",
                                        "<",
                                        "%",
                                        "(",
                                        ")",
                                        "|",
                                        "|--|\n",
                                        "Mean",
                                        "Rep1",
                                        std::string(1, '\0')};
  const std::vector<std::string> seeds =
      savings_of("block,treatment,value\nann,café,1.5\nann,tea,2\nbo,tea,6\nbo,café,4\n");
  int accepted = 0;
  for (int round = 0; round < 4000; ++round) {
    std::string bytes = round % 2 == 0 ? seeds[round / 2 % seeds.size()] : "";
    for (int edits = random.between(1, bytes.empty() ? 40 : 3); edits > 0; --edits) {
      const std::string piece =
          round % 5 == 0 ? std::string(1, static_cast<char>(random.between(0, 255)))
                         : pieces[random.between(0, static_cast<int>(pieces.size()) - 1)];
      bytes.replace(random.between(0, static_cast<int>(bytes.size())), random.between(0, 1), piece);
    }
    try {  // any other exception fails the test
      const ReadData data =
          read_text(bytes, {.two_way = round % 3 == 0, .transpose = round % 7 == 0});
      for (const Groups& block : data.blocks.cells) REQUIRE(block.size() == data.labels.size());
      ++accepted;
    } catch (const InvalidInput& error) {
      REQUIRE(std::string_view(error.what()).starts_with("file: "));
    }
  }
  CHECK(accepted > 200);
}

}  // namespace exactrank::testing
