// Loading files, and reading one as a layout.
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <system_error>

#include "exactrank/errors.hpp"
#include "io/dataset.hpp"
#include "platform/path.hpp"

namespace exactrank::io {

File load_file(const std::string& path, std::istream* input) {
  const bool piped = path == "-";
  if (piped && input == nullptr)
    throw InvalidInput("standard input cannot be read here; give a file");
  File file{piped ? "standard input" : path, {}};
  const auto check_size = [&file](std::uintmax_t size) {
    if (size > largest_file)
      throw LimitExceeded(
          fmt::format("{} is larger than the limit of {} MiB", file.name, largest_file >> 20));
  };
  std::ifstream opened;
  if (!piped) {
    const std::filesystem::path place = platform::path_of(path);
    std::error_code fault;
    if (std::filesystem::is_directory(place, fault))
      throw InvalidInput(fmt::format("cannot read '{}': it is a folder", path));
    if (const std::uintmax_t size = std::filesystem::file_size(place, fault); !fault) {
      check_size(size);
      file.bytes.reserve(size);
    }
    opened.open(place, std::ios::binary);
    if (!opened)
      throw InvalidInput(
          fmt::format("cannot read '{}': {}", path, std::generic_category().message(errno)));
  }
  std::istream& in = piped ? *input : opened;
  for (std::string piece(1 << 16, '\0'); in; check_size(file.bytes.size())) {
    in.read(piece.data(), std::ssize(piece));
    file.bytes.append(piece, 0, in.gcount());
  }
  if (in.bad()) throw InvalidInput(fmt::format("cannot read '{}' to its end", file.name));
  if (is_gzip(file.bytes)) file.bytes = gunzip(file, largest_file);
  return file;
}

}  // namespace exactrank::io
