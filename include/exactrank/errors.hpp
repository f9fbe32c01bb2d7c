// What the library throws. Every message names the cause.
#pragma once

#include <stdexcept>

namespace exactrank {

/// A bad design, option, data set or checkpoint.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Work beyond the memory limit, a day's computing or a stated size limit.
class LimitExceeded : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The caller raised `Options::cancel`.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace exactrank
