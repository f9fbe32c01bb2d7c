// Output is spooled to a file that has no name, so even a killed process leaves nothing behind.
#include "api/call.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <memory>
#include <string>
#include <system_error>

#include "exactrank/errors.hpp"
#include "platform/path.hpp"

namespace exactrank::api {

Destination::Destination(std::string path, const FrontEnd& front) : name_(std::move(path)) {
  stream_ = spool_.get();
  if (!front.writes()) return;  // an unopened stream swallows what it is given
  if (name_.empty() || name_.ends_with('/'))
    throw InvalidInput(fmt::format("cannot write '{}': it is not a file's name", name_));
  try {
    if (name_ != "-") file_.emplace(platform::path_of(name_));
    if (!file_ || file_->is_standard_output()) {
      file_.reset();
      stream_ = &front.out;
    } else if (!file_->is_stream) {
      spool_ = file_->open_spool();
    } else {
      spool_ = std::make_unique<std::fstream>(file_->path, std::ios::out | std::ios::app);
      if (!*spool_) throw std::system_error(errno, std::generic_category());
    }
    if (file_) stream_ = spool_.get();
  } catch (const std::system_error& fault) {
    throw InvalidInput(fmt::format("cannot write '{}': {}", name_, fault.code().message()));
  }
}

void Destination::commit() try {
  if (!file_) return;
  if (!spool_->flush()) throw std::system_error(errno, std::generic_category());
  if (!file_->is_stream) file_->write(*spool_, spool_->tellp());
} catch (const std::system_error& fault) {
  throw std::system_error(fault.code(), fmt::format("cannot write '{}'", name_));
}

}  // namespace exactrank::api
