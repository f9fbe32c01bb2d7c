// Building messages.
#pragma once

#include <algorithm>
#include <locale>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank::engine {

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(4);
  (out << ... << parts);
  return out.str();
}

template <class Items>
std::string joined(const Items& items, std::string_view separator = ", ") {
  std::string out;
  std::string_view before;
  for (const auto& item : items) {
    out += text(before, item);
    before = separator;
  }
  return out;
}

/// Appends the notes that are not there yet.
inline void append_new(std::vector<std::string>& notes, const std::vector<std::string>& more) {
  for (const std::string& note : more) {
    if (std::ranges::find(notes, note) == notes.end()) notes.push_back(note);
  }
}

}  // namespace exactrank::engine
