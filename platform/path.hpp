// A file's name, from UTF-8.
#pragma once

#include <filesystem>
#include <string>

namespace exactrank::platform {

/// On Windows, a path takes a plain string to be in another encoding.
inline std::filesystem::path path_of(const std::string& name) {
#ifdef _WIN32
  return std::u8string(name.begin(), name.end());
#else
  return name;
#endif
}

}  // namespace exactrank::platform
