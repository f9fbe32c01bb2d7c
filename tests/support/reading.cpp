#include "tests/support/reading.hpp"

#include <fmt/format.h>
#include <zip.h>

#include "cli/run.hpp"

namespace exactrank::testing {

io::Dataset read_text(const std::string& bytes, const io::ReadOptions& options) try {
  return io::read_dataset({"file", bytes}, options);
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
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : parts) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, 1);
  }
  zip_close(archive);
  zip_stat_t status{};
  zip_source_stat(buffer, &status);
  std::string bytes(status.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

}  // namespace exactrank::testing
