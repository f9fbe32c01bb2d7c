// Where output goes: standard output, or a file that appears whole or not at all.
#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "cli/run.hpp"

namespace exactrank::cli {

class Destination {
 public:
  /// Throws `InvalidInput` now, before any work, if the file could not be written.
  Destination(const std::optional<std::string>& path, Environment& environment);

  std::ostream& stream() { return *stream_; }
  /// Without this, the file is left as it was.
  void commit();

 private:
  [[nodiscard]] std::filesystem::path make_temporary() const;

  Environment* environment_;
  std::filesystem::path path_;
  bool in_place_ = false;  ///< a device or a pipe, which cannot be replaced
  std::fstream spool_;
  std::ostream* stream_;
};

}  // namespace exactrank::cli
