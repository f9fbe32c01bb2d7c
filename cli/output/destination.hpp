// Where output goes: standard output, or a file that appears whole or not at all.
#pragma once

#include <fstream>
#include <optional>
#include <string>

#include "cli/run.hpp"
#include "platform/files.hpp"

namespace exactrank::cli {

class Destination {
 public:
  /// Throws `InvalidInput` now, before any work, if the file could not be written.
  Destination(const std::optional<std::string>& path, Environment& environment);

  std::ostream& stream() { return *stream_; }
  /// Without this, the file is left as it was.
  void commit();

 private:
  std::string name_;
  std::optional<platform::OutputFile> file_;
  std::fstream spool_;
  std::ostream* stream_;
};

}  // namespace exactrank::cli
