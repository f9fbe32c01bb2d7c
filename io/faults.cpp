#include "io/faults.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/cells/unicode.hpp"

namespace exactrank::io {

std::string quoted_list(const std::vector<std::string>& items) {
  constexpr std::size_t most_listed = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(most_listed, items.size()); ++i)
    list += fmt::format("{}'{}'", i == 0 ? "" : ", ", shortened(items[i]));
  return items.size() > most_listed
             ? fmt::format("{} and {} more", list, items.size() - most_listed)
             : list;
}

}  // namespace exactrank::io
