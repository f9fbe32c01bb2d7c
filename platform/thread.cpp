#include "platform/thread.hpp"

#include <csignal>

namespace exactrank::platform {

Thread::Thread(std::size_t stack_bytes, std::function<void()> work) : work_(std::move(work)) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
#ifndef _WIN32
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGILL, SIGFPE}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
#endif
  const auto run = [](void* self) -> void* {
    static_cast<Thread*>(self)->work_();
    return nullptr;
  };
  started_ = pthread_create(&thread_, &attributes, run, this) == 0;
#ifndef _WIN32
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
#endif
  pthread_attr_destroy(&attributes);
}

Thread::~Thread() {
  if (started_) pthread_join(thread_, nullptr);
}

}  // namespace exactrank::platform
