#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/reading.hpp"

namespace exactrank::testing {
namespace {

/// Every kind of cell, away from the corner: a is 1.5, 2 and 7, and b is an error, 30 and 4.
constexpr const char* mixed_sheet = R"(<sheetData>
  <row r="2"><c r="B2" t="inlineStr"><is><t>when</t></is></c><c r="C2" t="s"><v>0</v></c><c r="D2" t="s"><v>1</v></c></row>
  <row r="3"><c r="B3" s="1"><v>45000</v></c><c r="C3"><v>1.5</v></c><c r="D3" t="e"><f>1/0</f><v>#DIV/0!</v></c></row>
  <row><c r="B4" s="1"><v>45001</v></c><c><f>1+1</f><v>2</v></c><c><v>3E1</v></c></row>
  <row><c/><c s="1"><v>45002</v></c><c t="str"><f>"7"</f><v>7</v></c><c t="n"><v>4</v></c></row></sheetData>)";
constexpr const char* remark_sheet =
    R"(<sheetData><row><c t="inlineStr"><is><t>See the next sheet</t></is></c></row></sheetData>)";

ReadData read_sheets(const std::vector<std::string>& sheets, const io::ReadOptions& options = {}) {
  return read_text(zipped(workbook_parts(sheets)), options);
}

}  // namespace

TEST_CASE("a workbook's strings, formulas, errors and dates are read", "[reader]") {
  const ReadData data = read_sheets({mixed_sheet}, {.two_way = true});
  CHECK(data.labels == std::vector<std::string>{"a", "b"});
  CHECK(data.blocks.labels == std::vector<std::string>{"2023-03-15", "2023-03-16", "2023-03-17"});
  CHECK(std::isnan(data.blocks.cells.at(0)[1][0]));
  CHECK(data.blocks.cells.at(1) == Groups{{2}, {30}});
  CHECK(data.blocks.cells.at(2) == Groups{{7}, {4}});
  CHECK_THAT(as_flags(data.notes.at(0)), has("line 3, column 4 ('b'): '#DIV/0!'"));
}

TEST_CASE("a label that is merged down its rows belongs to each", "[reader]") {
  const std::string sheet =
      R"(<sheetData><row><c t="s"><v>0</v></c><c><v>1</v></c></row><row><c/><c><v>2</v></c></row>
    <row><c t="s"><v>1</v></c><c><v>5</v></c></row><row><c/><c><v>9</v></c></row></sheetData>
    <mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="A3:A4"/></mergeCells>)";
  CHECK(read_sheets({sheet}).groups() == Groups{{1, 2}, {5, 9}});
}

TEST_CASE("the sheet is the one that is named, or the only one with data", "[reader]") {
  CHECK_THAT(read_sheets({remark_sheet, mixed_sheet}).description.at(0), has("'S2'"));
  CHECK_THROWS_WITH(read_sheets({mixed_sheet, mixed_sheet}),
                    has("--sheet S1") && has("--sheet S2"));
  for (const char* name : {"s2", "2"})
    CHECK_THAT(read_sheets({mixed_sheet, mixed_sheet}, {.sheet = name}).description.at(0),
               has("'S2'"));
  CHECK_THROWS_WITH(read_sheets({mixed_sheet}, {.sheet = "Results"}), has("'S1'"));
  CHECK_THROWS_WITH(
      read_sheets({"<sheetData><row><c><f>A2</f></c><c><v>1</v></c></row></sheetData>"}),
      has("no saved result"));
  CHECK_THROWS_WITH(read_text(zipped({{"content.xml", "<a/>"}})), has("not an .xlsx"));
}

TEST_CASE("formulas that were never calculated are refused", "[reader]") {
  const auto with_results = [](const std::string& result) {
    Parts parts =
        workbook_parts({"<sheetData><row><c><f>1</f><v>0</v></c><c><v>1.5</v></c></row>"
                        "<row><c><f>1</f><v>" +
                        result + "</v></c><c><v>1</v></c></row></sheetData>"});
    parts["xl/workbook.xml"].insert(10, R"(<calcPr fullCalcOnLoad="1"/>)");
    return read_text(zipped(parts));
  };
  CHECK_THROWS_WITH(with_results("0"), has("formula in row 1"));
  CHECK(with_results("2").groups().at(0) == std::vector<double>{0, 2});
  CHECK_THROWS_WITH(
      read_sheets({R"(<sheetData><row><c t="str"><f>A2</f></c><c><v>1</v></c></row></sheetData>)"}),
      has("no saved result"));
}

TEST_CASE("a workbook's number formats say what its numbers are", "[reader]") {
  const auto formatted = [](const std::string& id, const std::string& last,
                            const io::ReadOptions& options) {
    Parts parts = workbook_parts(
        {R"(<sheetData><row><c t="str"><v>x_x000D_</v></c><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>
      <row><c s="1"><v>59</v></c><c><v>1.125</v></c><c><v>3</v></c></row>
      <row><c s="1"><v>61</v></c><c><v>2</v></c><c t="str"><v>)" +
         last + "</v></c></row></sheetData>"});
    parts["xl/styles.xml"] =
        R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 _D_M"/></numFmts>
      <cellXfs><xf/><xf numFmtId=")" +
        id + R"("/></cellXfs></styleSheet>)";
    return read_text(zipped(parts), options);
  };
  for (const char* id : {"14", "27", "31", "36", "50", "58", "71", "81"}) {
    CHECK(formatted(id, "4", {.two_way = true}).blocks.labels ==
          std::vector<std::string>{"1900-02-28", "1900-03-01"});
  }
  CHECK(formatted("164", "4", {.wide = true}).labels == std::vector<std::string>{"x", "a", "b"});
  CHECK_THROWS_WITH(formatted("20", "4", {.wide = true}),
                    has("holds times") && has("--select a,b"));
  CHECK(formatted("0", "4,5", {.decimal_mark = ',', .select = {"a", "b"}}).groups() ==
        Groups{{1.125, 2}, {3, 4.5}});
}

TEST_CASE("a workbook's numbers make short labels, and hidden columns get a note", "[reader]") {
  const std::string row =
      "<row><c><v>1.1000000000000001</v></c><c><v>5</v></c></row><row><c><v>2</v></c><c><v>7</v></"
      "c></row>";
  const ReadData data =
      read_sheets({R"(<cols><col hidden="true"/></cols><sheetData>)" + row + row + "</sheetData>"},
                  {.value = "2", .group = "1"});
  CHECK(data.labels == std::vector<std::string>{"1.1", "2"});
  CHECK_THAT(as_flags(data.notes.at(0)), has("hidden"));
}

TEST_CASE("percentages, backslashes and a sheet of macros do no harm", "[reader]") {
  Parts parts = workbook_parts({R"(<sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>
    <row><c s="1"><v>0.25</v></c><c s="1"><v>0.5</v></c></row>
    <row><c s="1"><v>0.125</v></c><c t="str"><v>40%</v></c></row></sheetData>)"});
  parts["xl/styles.xml"] = R"(<styleSheet><cellXfs><xf/><xf numFmtId="9"/></cellXfs></styleSheet>)";
  std::string& list = parts["xl/workbook.xml"];
  list.insert(list.find("</sheets>"), R"(<sheet name="Macro" state="veryHidden" r:id=""/>)");
  Parts with_backslashes;
  for (const auto& [name, text] : parts) {
    std::string own = name;
    std::ranges::replace(own, '/', '\\');
    with_backslashes[own] = text;
  }
  CHECK(read_text(zipped(with_backslashes)).groups() == Groups{{25, 12.5}, {50, 40}});
}

TEST_CASE("an OpenDocument workbook's repeats, spans and comments are read", "[reader]") {
  const std::string content = R"(<o:document-content><o:body><o:spreadsheet><t:table t:name="One">
    <t:table-header-rows><t:table-row><t:table-cell><p>group</p></t:table-cell><t:table-cell><p>value</p></t:table-cell></t:table-row></t:table-header-rows>
    <t:table-row><t:table-cell t:number-rows-spanned="3"><o:annotation><p>no</p></o:annotation><p>a<s/><span>b</span></p></t:table-cell>
      <t:table-cell o:value-type="float" o:value="1.25"><p>1,3</p></t:table-cell><t:table-cell t:number-columns-repeated="16000"/></t:table-row>
    <t:table-row t:number-rows-repeated="2"><t:covered-table-cell/><t:table-cell o:value-type="float" o:value="4"/></t:table-row>
    <t:table-row><t:table-cell o:value-type="float" o:value="7" t:number-columns-repeated="2"/></t:table-row>
    <t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>
    </t:table></o:spreadsheet></o:body></o:document-content>)";
  const ReadData data = read_text(zipped({{"content.xml", content}}));
  CHECK(data.labels == std::vector<std::string>{"a b", "7"});
  CHECK(data.groups() == Groups{{1.25, 4, 4}, {7}});
}

TEST_CASE("OpenDocument's durations, errors and drawings are read as they are shown", "[reader]") {
  const auto read = [](const std::vector<std::string>& rows) {
    std::string content = "<d><o:body><o:spreadsheet><t:table>";
    for (const std::string& row : rows) content += "<t:table-row> " + row + " </t:table-row>";
    return read_text(
        zipped({{"content.xml", content + "</t:table></o:spreadsheet></o:body></d>"}}));
  };
  const std::string heads =
      "<t:table-cell><p><span>a</span> <span>b</span></p></t:table-cell> "
      "<t:table-cell><draw:frame><p>see</p></draw:frame><p>c</p></t:table-cell>";
  const std::string two = R"(<t:table-cell o:value-type="float" o:value="2"/>)";
  const ReadData times = read({heads, R"(<t:table-cell o:value-type="time" o:time-value="P1DT12H"/>
      <t:table-cell o:value-type="time" o:time-value="PT06H00M00S"/>)"});
  CHECK(times.labels == std::vector<std::string>{"a b", "c"});
  CHECK(times.groups() == Groups{{1.5}, {0.25}});
  for (const std::string error : {"#NV", "Fehler:502"}) {
    const std::string cell =
        R"(<t:table-cell o:value-type="float" o:value="0"><p>)" + error + "</p></t:table-cell>";
    CHECK(std::isnan(read({heads, cell + two, two + two}).groups().at(0).at(0)));
  }
}

TEST_CASE("Prism's titles are never data, and its other files are named", "[reader]") {
  const auto table = [](const std::string& type, const std::string& first,
                        const std::string& second) {
    return R"(<GraphPadPrismFile><Table TableType=")" + type + R"(">
      <XColumn><Title>Days</Title><Subcolumn>)" +
           (type == "Survival" ? "<d>4</d><d>5</d><d>9</d>" : "") +
           "</Subcolumn></XColumn><YColumn><Title>10</Title><Subcolumn>" + first +
           "</Subcolumn></YColumn><YColumn><Subcolumn>" + second +
           "</Subcolumn></YColumn></Table></GraphPadPrismFile>";
  };
  const ReadData plain = read_text(table("OneWay", "<d>11</d><d>9</d>", "<d>8</d><d>12</d>"));
  CHECK(plain.labels == std::vector<std::string>{"10", "data set 2"});
  CHECK(plain.groups() == Groups{{11, 9}, {8, 12}});
  const ReadData times =
      read_text(table("Survival", "<d>1</d><d>0</d>", "<d/><d/><d>1</d>"), {.of_times = true});
  CHECK(times.groups() == Groups{{4, 5}, {9}});
  CHECK(times.study.censored == std::vector{false, true, false});
  CHECK(read_text(table("Contingency", "<d>1</d><d>2</d>", "<d>3</d><d>4</d>")).study.count ==
        std::vector{1, 3, 2, 4});
  CHECK_THROWS_WITH(read_text("PCFFGRA4..."), has(".pzf file"));
  CHECK_THROWS_WITH(read_text(zipped({{"document.json", "{}"}})), has(".prism file"));
  CHECK_THROWS_WITH(read_text("<?xml version='1.0'?>\n<office:document >"), has(".fods"));
}

TEST_CASE("a Prism table's replicates share their row, and its exclusions hold", "[reader]") {
  const auto file = [](const std::string& format) {
    return R"(<GraphPadPrismFile><Table TableType="TwoWay" YFormat=")" + format +
           R"("><Title>T</Title>
      <RowTitlesColumn><Subcolumn><d>young</d><d>old</d></Subcolumn></RowTitlesColumn>
      <YColumn><Title><B>a</B></Title><Subcolumn><d>1</d><d>2</d></Subcolumn><Subcolumn><d>3</d><d Excluded="1">4</d></Subcolumn></YColumn>
      <YColumn><Title>b</Title><Subcolumn><d>5</d><d>6</d></Subcolumn><Subcolumn><d>7</d><d>8</d></Subcolumn></YColumn>
      </Table></GraphPadPrismFile>binary)";
  };
  const ReadData data = read_text(file("replicates"), {.two_way = true});
  CHECK(data.blocks.labels == std::vector<std::string>{"young", "old"});
  CHECK(data.blocks.cells.at(0) == Groups{{1, 3}, {5, 7}});
  CHECK(std::isnan(data.blocks.cells.at(1).at(0).at(1)));
  CHECK(read_text(file("replicates"), {.two_way = true, .starred = schema::Starred::keep})
            .blocks.cells.at(1) == Groups{{2, 4}, {6, 8}});
  CHECK_THROWS_WITH(read_text(file("SDN")), has("the values themselves"));
}

TEST_CASE("a workbook that unpacks to too much is refused", "[reader][large]") {
  CHECK_THROWS_AS(read_sheets({std::string(257 << 20, ' ')}), LimitExceeded);
}

TEST_CASE("the reader survives arbitrary bytes in a workbook, and in its parts", "[reader]") {
  RandomDesigns random(12);
  const std::vector<std::string> pieces{
      "9", "99999999999", "-", "Z", "ZZZZZZZ", "\"", "<", "/", "", "e9", "\xFF", "&#0;", "\t"};
  const auto spoil = [&](std::string& bytes) {
    const std::string piece = random.between(0, 3) == 0
                                  ? std::string(1, static_cast<char>(random.between(0, 255)))
                                  : pieces[random.between(0, static_cast<int>(pieces.size()) - 1)];
    bytes.replace(random.between(0, static_cast<int>(bytes.size())), random.between(0, 1), piece);
  };
  const Parts sound = workbook_parts(
      {std::string(mixed_sheet) + R"(<mergeCells><mergeCell ref="B3:B4"/></mergeCells>)"});
  int accepted = 0;
  for (int round = 0; round < 1200; ++round) {
    Parts parts = sound;
    if (round % 3 == 0) spoil(parts["xl/S1.xml"]);
    if (round % 3 == 1) spoil(std::next(parts.begin(), round / 3 % std::ssize(parts))->second);
    std::string bytes = zipped(parts);
    if (round % 3 == 2) spoil(bytes);
    try {  // any other exception fails the test
      const ReadData data = read_text(bytes, {.two_way = round % 2 == 0});
      for (const Groups& block : data.blocks.cells) REQUIRE(block.size() == data.labels.size());
      ++accepted;
    } catch (const InvalidInput& error) {
      REQUIRE(std::string_view(error.what()).starts_with("file: "));
    }
  }
  CHECK(accepted > 100);
  CHECK(accepted < 1000);
}

}  // namespace exactrank::testing
