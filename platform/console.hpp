// The program's own process: its arguments, console and signals. It is all in this header, so that
// the library links none of it: there, these belong to the host.
#pragma once

#ifdef _WIN32
// clang-format off
#include "platform/windows.hpp"
#include <fcntl.h>
#include <shellapi.h>
// clang-format on
#endif
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank::platform {

inline bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

#ifdef _WIN32

/// Returns the arguments after the program's name, in UTF-8, which those of `main` are not. It also
/// makes the streams pass UTF-8 through unchanged.
inline std::vector<std::string> start_console(int /*argc*/, char** /*argv*/) {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) _setmode(stream, _O_BINARY);
  SetConsoleOutputCP(CP_UTF8);
  HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
  if (DWORD mode = 0; GetConsoleMode(errors, &mode))
    SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(std::filesystem::path(wide[i]).string());
  LocalFree(wide);
  return words;
}

#else

/// From now on Ctrl-C says so and kills the process, unless the parent had it ignored. Output and
/// checkpoints appear by renaming, so nothing needs unwinding.
inline void die_on_interrupt() {
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return;
  // A shell stops its loop only if the child dies by the signal; it then reports 130.
  action.sa_handler = [](int signal) {
    std::string_view message = "\r\33[Kexactrank: interrupted\n";
    if (!errors_go_to_terminal()) message.remove_prefix(message.find('e'));
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
    static_cast<void>(raise(signal));
    _exit(128 + signal);  // The first process of a container is immune to the signal.
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_NODEFER);
  sigaction(SIGINT, &action, nullptr);
}

/// From now on a write beyond the limit on a file's size fails, and does not kill the process.
inline void survive_file_size_limit() { static_cast<void>(std::signal(SIGXFSZ, SIG_IGN)); }

/// Returns the arguments after the program's name, and sets how signals are taken.
inline std::vector<std::string> start_console(int argc, char** argv) {
  survive_file_size_limit();
  die_on_interrupt();
  return {argv + 1, argv + argc};
}

#endif

}  // namespace exactrank::platform
