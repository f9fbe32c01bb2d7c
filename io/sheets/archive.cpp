#include "io/sheets/archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>

#include "exactrank/errors.hpp"

namespace exactrank::io {
namespace {

[[noreturn]] void refuse_damaged(std::string_view cause) {
  throw InvalidInput(fmt::format(
      "the workbook is damaged ({}); open it, and use Save As to write it again", cause));
}

}  // namespace

XmlArchive::XmlArchive(std::string_view bytes) : archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  refuse_damaged("it is not a whole zip archive");
}

// Some programs on Windows write backslashes in the names.
std::int64_t XmlArchive::index_of(std::string part) const {
  const zip_int64_t index = zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE);
  std::ranges::replace(part, '/', '\\');
  return index >= 0 ? index : zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE);
}

// The size that an archive states may be false, so the bytes are counted as they come.
std::unique_ptr<pugi::xml_document> XmlArchive::read(const std::string& part) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      has(part) ? zip_fopen_index(archive_.get(), index_of(part), 0) : nullptr, zip_fclose);
  if (!file) refuse_damaged("one of its parts is missing or locked");
  std::string text;
  for (std::string piece(1 << 16, '\0');;) {
    const zip_int64_t count = zip_fread(file.get(), piece.data(), piece.size());
    if (count < 0) refuse_damaged("one of its parts cannot be unpacked");
    if (count == 0) break;
    if ((unpacked_ += count) > most_unpacked_bytes) {
      throw LimitExceeded(fmt::format(
          "the workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
          most_unpacked_bytes >> 20));
    }
    text.append(piece, 0, count);
  }
  auto document = std::make_unique<pugi::xml_document>();
  const pugi::xml_parse_result result = document->load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
  if (!result) refuse_damaged("one of its parts is not XML");
  return document;
}

bool is_called(const pugi::xml_node& node, std::string_view name) {
  const std::string_view own = node.name();
  return own.substr(own.find(':') + 1) == name;
}

pugi::xml_attribute attribute_called(const pugi::xml_node& node, std::string_view name) {
  return node.find_attribute([name](const pugi::xml_attribute& attribute) {
    const std::string_view own = attribute.name();
    return own.substr(own.find(':') + 1) == name;
  });
}

pugi::xml_node child_called(const pugi::xml_node& parent, std::string_view name) {
  return parent.find_child([name](const pugi::xml_node& child) { return is_called(child, name); });
}

}  // namespace exactrank::io
