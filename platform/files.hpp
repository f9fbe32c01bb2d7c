// What a name to write to stands for, and putting bytes there. Failures throw `std::system_error`.
#pragma once

#include <cstdio>
#include <filesystem>
#include <istream>
#include <memory>
#include <optional>

namespace exactrank::platform {

struct OutputFile {
  /// Follows links, even to a file that is yet to be made.
  explicit OutputFile(std::filesystem::path name);

  std::filesystem::path path;
  std::optional<int> descriptor{};  ///< if it names one that this process has open
  /// A device, a pipe or another process's descriptor, which cannot be replaced.
  bool is_stream = false;

  [[nodiscard]] bool is_standard_output() const { return descriptor == 1; }

  /// Checks that the file could be written, and returns a stream to gather its bytes in, which
  /// leaves nothing behind.
  [[nodiscard]] std::unique_ptr<std::iostream> open_spool() const;
  /// A regular file is on the disk when this returns, and is as it was if this throws for want of
  /// room.
  void write(std::istream& bytes, std::streamoff size) const;
};

/// This is `std::fopen`, for a name in any script.
std::FILE* open_file(const std::filesystem::path& path, const char* mode);

/// Returns false, with `errno` set, if the bytes written so far may not be on the disk.
bool flush_to_disk(std::FILE* file);

/// Renames a file so that the new name survives a power cut.
void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace exactrank::platform
