#include "io/sheets/archive.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <array>
#include <map>

#include "exactrank/errors.hpp"

namespace exactrank::io {
namespace {

[[noreturn]] void refuse_damaged(std::string_view cause) {
  throw InvalidInput(fmt::format(
      "the workbook is damaged ({}); open it, and use Save As to write it again", cause));
}

/// Names match in any case, and some programs on Windows write backslashes in them.
std::string key_of(std::string name) {
  for (char& c : name)
    c = c == '\\' ? '/' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return name;
}

}  // namespace

struct XmlArchive::Zip {
  /// Bytes in memory, as the file that minizip reads.
  struct Cursor {
    std::string_view bytes;
    ZPOS64_T at = 0;

    static Cursor& of(void* cursor) { return *static_cast<Cursor*>(cursor); }

    zlib_filefunc64_def functions() {
      return {[](void* self, const void* /*name*/, int /*mode*/) { return self; },
              [](void* self, void* /*file*/, void* target, uLong size) {
                const std::size_t from = std::min<ZPOS64_T>(of(self).at, of(self).bytes.size());
                const std::size_t count =
                    of(self).bytes.copy(static_cast<char*>(target), size, from);
                of(self).at += count;
                return static_cast<uLong>(count);
              },
              nullptr,
              [](void* self, void* /*file*/) { return of(self).at; },
              [](void* self, void* /*file*/, ZPOS64_T offset, int origin) {
                of(self).at = offset + (origin == ZLIB_FILEFUNC_SEEK_CUR   ? of(self).at
                                        : origin == ZLIB_FILEFUNC_SEEK_END ? of(self).bytes.size()
                                                                           : 0);
                return of(self).at <= of(self).bytes.size() ? 0L : -1L;
              },
              [](void* /*self*/, void* /*file*/) { return 0; },
              [](void* /*self*/, void* /*file*/) { return 0; },
              this};
    }
  };

  Cursor cursor;
  std::unique_ptr<void, int (*)(void*)> file{nullptr, unzClose};
  std::map<std::string, unz64_file_pos> parts{};
};

XmlArchive::XmlArchive(std::string_view bytes) : zip_(std::make_unique<Zip>(Zip{{bytes}})) {
  zlib_filefunc64_def functions = zip_->cursor.functions();
  zip_->file.reset(unzOpen2_64("", &functions));
  void* file = zip_->file.get();
  if (file == nullptr) refuse_damaged("it is not a whole zip archive");
  for (int status = unzGoToFirstFile(file); status == UNZ_OK; status = unzGoToNextFile(file)) {
    std::array<char, 1024> name{};
    unz64_file_pos place{};
    if (unzGetCurrentFileInfo64(file, nullptr, name.data(), name.size() - 1, nullptr, 0, nullptr,
                                0) == UNZ_OK &&
        unzGetFilePos64(file, &place) == UNZ_OK)
      zip_->parts.emplace(key_of(name.data()), place);
  }
}

XmlArchive::~XmlArchive() = default;

bool XmlArchive::has(const std::string& part) const { return zip_->parts.contains(key_of(part)); }

// The size that an archive states may be false, so the bytes are counted as they come.
std::unique_ptr<pugi::xml_document> XmlArchive::read(const std::string& part, unsigned spaces) {
  void* file = zip_->file.get();
  if (!has(part) || unzGoToFilePos64(file, &zip_->parts.at(key_of(part))) != UNZ_OK ||
      unzOpenCurrentFile(file) != UNZ_OK)
    refuse_damaged("one of its parts is missing or locked");
  std::string text;
  for (std::string piece(1 << 16, '\0');;) {
    const int count = unzReadCurrentFile(file, piece.data(), piece.size());
    if (count < 0 || (count == 0 && unzCloseCurrentFile(file) != UNZ_OK))
      refuse_damaged("one of its parts cannot be unpacked");
    if (count == 0) break;
    if ((unpacked_ += count) > most_unpacked_bytes) {
      throw LimitExceeded(fmt::format(
          "the workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
          most_unpacked_bytes >> 20));
    }
    text.append(piece, 0, count);
  }
  auto document = std::make_unique<pugi::xml_document>();
  const pugi::xml_parse_result result =
      document->load_buffer(text.data(), text.size(), pugi::parse_default | spaces);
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
