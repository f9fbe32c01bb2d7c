// A thread with a stack of a chosen size, which the standard library does not offer.
#pragma once

#include <pthread.h>

#include <cstddef>
#include <functional>

namespace exactrank::platform {

/// Runs `work`, which must not throw, and is joined on destruction. It does nothing if the system
/// refuses to start it. It takes no signals: those are left to the host program's threads.
class Thread {
 public:
  Thread(std::size_t stack_bytes, std::function<void()> work);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread();

 private:
  std::function<void()> work_;
  pthread_t thread_{};
  bool started_ = false;
};

}  // namespace exactrank::platform
