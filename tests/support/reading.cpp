#include "tests/support/reading.hpp"

#include <sstream>

#include <fmt/format.h>
#include <minizip/zip.h>

#include "api/arrange.hpp"
#include "cli/run.hpp"
#include "tests/support/catch.hpp"

namespace exactrank::testing {

ReadData read_text(const std::string& bytes, const io::ReadOptions& options) try {
  std::ostringstream out;
  const api::FrontEnd front{out, nullptr, cli::flag_wording({})};
  api::Call call({"read", {{"file", {"file", {"file"}}}}}, front);
  call.settings.reading = options;
  io::Dataset data = io::read_dataset({"file", bytes}, options);
  api::arrange(call, data, false);
  api::condense(options, describe(Statistic::mack_skillings), data);
  data.notes.insert(data.notes.end(), call.reply.notes.begin(), call.reply.notes.end());
  return {{std::move(data)}};
} catch (const io::Fault& fault) {
  throw InvalidInput(cli::flag_wording({"test", "x"}).of(fault.message, fault.choices));
}

std::string as_flags(const io::Message& note) { return cli::flag_wording({}).of(note); }

Parts workbook_parts(const std::vector<std::string>& sheets) {
  const auto relation = [](const std::string& id, const std::string& type,
                           const std::string& target) {
    return fmt::format(R"(<Relationship Id="{}" Type="urn:types/{}" Target="{}"/>)", id, type,
                       target);
  };
  Parts parts{
      {"_rels/.rels",
       "<Relationships>" + relation("r", "officeDocument", "xl/workbook.xml") + "</Relationships>"},
      {"xl/strings.xml", "<sst><si><t>a</t></si><si><r><t>b</t></r><rPh><t>x</t></rPh></si></sst>"},
      {"xl/styles.xml",
       R"(<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>)"}};
  std::string relations =
      relation("s", "sharedStrings", "strings.xml") + relation("t", "styles", "/xl/styles.xml");
  std::string list;
  for (std::size_t i = 1; i <= sheets.size(); ++i) {
    const std::string name = fmt::format("S{}", i);
    relations += relation(name, "worksheet", name + ".xml");
    list += fmt::format(R"(<sheet name="{0}" r:id="{0}"/>)", name);
    parts["xl/" + name + ".xml"] = "<x:worksheet>" + sheets[i - 1] + "</x:worksheet>";
  }
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>";
  parts["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>";
  return parts;
}

std::string zipped(const Parts& parts) {
  const Scratch scratch;
  zipFile archive = zipOpen(scratch.path("parts.zip").c_str(), APPEND_STATUS_CREATE);
  for (const auto& [name, text] : parts) {
    zipOpenNewFileInZip(archive, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                        1);
    zipWriteInFileInZip(archive, text.data(), text.size());
    zipCloseFileInZip(archive);
  }
  zipClose(archive, nullptr);
  return read_file(scratch.path("parts.zip"));
}

}  // namespace exactrank::testing
