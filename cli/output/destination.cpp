// Output is spooled to a file that has no name, so even a killed process leaves nothing behind.
#include "cli/output/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "exactrank/errors.hpp"

namespace exactrank::cli {

namespace fs = std::filesystem;

Destination::Destination(const std::optional<std::string>& path, Environment& environment)
    : environment_(&environment), stream_(&spool_) {
  if (!environment.writes()) return;  // an unopened stream swallows what it is given
  if (!path || *path == "-") {
    stream_ = &environment.out;
    return;
  }
  std::error_code ignored;
  if (path->empty() || fs::is_directory(*path, ignored)) {
    throw InvalidInput(fmt::format("cannot write '{}': it is not a file's name", *path));
  }
  in_place_ = fs::is_other(*path, ignored) || path->starts_with("/dev/std") ||
              path->starts_with("/dev/fd/");
  path_ = !in_place_ && fs::exists(*path, ignored) ? fs::canonical(*path) : fs::path(*path);
  if (in_place_) {
    spool_.open(path_, std::ios::out | std::ios::app);
    return;
  }
  const std::lock_guard lock(environment.committing);
  const fs::path temporary = make_temporary();
  spool_.open(temporary, std::ios::in | std::ios::out | std::ios::binary);
  fs::remove(temporary);
}

fs::path Destination::make_temporary() const {
  for (int attempt = 0;; ++attempt) {
    fs::path temporary = path_.parent_path() / fmt::format(".exactrank-{}-{}", getpid(), attempt);
    const int file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file >= 0 && close(file) == 0) return temporary;
    if (errno != EEXIST) {
      throw InvalidInput(fmt::format("cannot write '{}': {}", path_.string(),
                                     std::generic_category().message(errno)));
    }
  }
}

void Destination::commit() {
  if (path_.empty()) return;
  const auto failure = [this] {
    return std::system_error(errno, std::generic_category(),
                             fmt::format("cannot write '{}'", path_.string()));
  };
  if (!spool_.flush()) throw failure();
  if (in_place_) return;

  const std::lock_guard lock(environment_->committing);
  const fs::path temporary = make_temporary();
  const std::streamoff size = spool_.tellp();
  spool_.seekg(0);
  std::ofstream copy(temporary, std::ios::binary);
  if (size > 0) copy << spool_.rdbuf();
  const bool whole = copy.tellp() == size;
  copy.close();
  std::error_code absent;
  if (const fs::file_status old = fs::status(path_, absent); !absent)
    fs::permissions(temporary, old.permissions());
  if (whole && copy && std::rename(temporary.c_str(), path_.c_str()) == 0) return;
  const int cause = errno;
  fs::remove(temporary);
  errno = cause;
  throw failure();
}

}  // namespace exactrank::cli
