#include "cli/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <new>
#include <ostream>
#include <utility>

#include "report/phrases.hpp"

namespace exactrank::cli {
namespace {

/// One line that is rewritten in place on a terminal, once the work has lasted half a second.
struct ProgressLine {
  ~ProgressLine() { clear(); }

  void clear() {
    if (std::exchange(visible, false)) err << "\r\33[K" << std::flush;
  }

  void show(double fraction) {
    const double elapsed =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (elapsed < 0.5 || fraction <= 0) return;
    const double left = std::max(1.0, std::round(elapsed * (1 - fraction) / fraction));
    err << fmt::format("\r{:3.0f}% counted, about {} left\33[K", std::floor(100 * fraction),
                       report::duration_phrase(left))
        << std::flush;
    visible = true;
  }

  std::ostream& err;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  bool visible = false;
};

}  // namespace

Outcome run(const std::vector<std::string>& words, Environment& environment) {
  ProgressLine progress{environment.err};
  api::FrontEnd front{environment.out, &environment.in, flag_wording(words)};
  front.controls.cluster = environment.cluster;
  front.before_writing = [&progress] { progress.clear(); };
  if (environment.shows_progress)
    front.controls.progress = [&progress](double fraction) { progress.show(fraction); };
  try {
    std::ostream nowhere(nullptr);
    api::Request request = request_from(words, front.writes() ? environment.out : nowhere);
    const api::Reply reply =
        request.command.empty() ? api::Reply() : api::perform(std::move(request), front);
    if (!environment.out.flush()) return {failed, "cannot write to standard output"};
    for (const std::string& note : reply.notes) {
      if (front.writes()) environment.err << "note: " << note << '\n';
    }
    return {};
  } catch (const schema::Fault& fault) {
    return {bad_input, front.wording.of(fault.message, fault.choices)};
  } catch (const InvalidInput& error) {
    return {bad_input, error.what()};
  } catch (const LimitExceeded& error) {
    return {beyond_limits, error.what()};
  } catch (const std::bad_alloc&) {
    return {beyond_limits, "the system is out of memory"};
  } catch (const std::exception& error) {
    return {failed, error.what()};
  }
}

}  // namespace exactrank::cli
