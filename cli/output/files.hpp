// What a name to write to stands for, and putting bytes there. Failures throw `std::system_error`.
#pragma once

#include <filesystem>
#include <fstream>
#include <istream>
#include <optional>

namespace exactrank::cli {

struct OutputFile {
  /// Follows links, even to a file that is yet to be made.
  explicit OutputFile(std::filesystem::path name);

  std::filesystem::path path;
  std::optional<int> descriptor{};  ///< if it names one that this process has open
  /// A device, a pipe or another process's descriptor, which cannot be replaced.
  bool is_stream = false;

  /// Checks that the file could be written, and returns one without a name to gather its bytes in.
  [[nodiscard]] std::fstream open_spool() const;
  /// A regular file is on the disk when this returns, and is as it was if this throws for want of
  /// room.
  void write(std::istream& bytes, std::streamoff size) const;
};

}  // namespace exactrank::cli
