// Where output goes: standard output, or a file that appears whole or not at all.
#pragma once

#include <fstream>
#include <optional>
#include <string>

#include "api/api.hpp"
#include "platform/files.hpp"

namespace exactrank::api {

class Destination {
 public:
  /// Throws `InvalidInput` now, before any work, if the file could not be written.
  Destination(std::string path, const FrontEnd& front);

  std::ostream& stream() { return *stream_; }
  /// Without this, the file is left as it was.
  void commit();

 private:
  std::string name_;
  std::optional<platform::OutputFile> file_;
  std::fstream spool_;
  std::ostream* stream_;
};

}  // namespace exactrank::api
