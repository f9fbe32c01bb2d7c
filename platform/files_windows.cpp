// On Windows a file is gathered in memory, written under another name, and moved into place.
#ifdef _WIN32

#include <io.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <system_error>
#include <vector>

#include "platform/files.hpp"
#include "platform/windows.hpp"

namespace exactrank::platform {
namespace {

namespace fs = std::filesystem;

void require(bool done, int cause = 0) {
  if (!done) throw std::system_error(cause != 0 ? cause : errno, std::generic_category());
}

/// A new file beside the target, which is removed on destruction unless it has been renamed.
struct Temporary {
  explicit Temporary(const fs::path& target)
      : path(target.parent_path() / (".exactrank-" + std::to_string(GetCurrentThreadId()))),
        file(open_file(path, "wb"), std::fclose) {
    require(file != nullptr);
  }
  ~Temporary() {
    file.reset();
    DeleteFileW(path.c_str());
  }

  fs::path path;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file;
};

}  // namespace

OutputFile::OutputFile(fs::path name) : path(std::move(name)) {
  is_stream = fs::absolute(path).native().starts_with(L"\\\\.\\");  // NUL, CON and pipes are so.
  if (is_stream) return;
  path = fs::absolute(path);
  require(!fs::is_directory(path), EISDIR);
}

std::unique_ptr<std::iostream> OutputFile::open_spool() const {
  // A file that a spreadsheet has open fails here too, before any work.
  if (fs::exists(path)) require(std::fstream(path, std::ios::in | std::ios::out).is_open(), EACCES);
  const Temporary trial(path);
  return std::make_unique<std::stringstream>();
}

void OutputFile::write(std::istream& bytes, std::streamoff /*size*/) const {
  Temporary temporary(path);
  bytes.seekg(0);
  for (std::vector<char> piece(1 << 16);
       bytes.read(piece.data(), std::ssize(piece)).gcount() > 0;) {
    const auto count = static_cast<std::size_t>(bytes.gcount());
    require(std::fwrite(piece.data(), 1, count, temporary.file.get()) == count);
  }
  require(flush_to_disk(temporary.file.get()));
  temporary.file.reset();
  rename_durably(temporary.path, path);
}

std::FILE* open_file(const fs::path& path, const char* mode) {
  return _wfopen(path.c_str(), std::wstring(mode, mode + std::strlen(mode)).c_str());
}

bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}

void rename_durably(const fs::path& from, const fs::path& to) {
  require(MoveFileExW(from.c_str(), to.c_str(),
                      MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0,
          EACCES);
}

}  // namespace exactrank::platform

#endif
