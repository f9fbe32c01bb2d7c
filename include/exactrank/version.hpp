#pragma once

#include <string_view>

namespace exactrank {

inline constexpr std::string_view version = "1.0.0";

}  // namespace exactrank
