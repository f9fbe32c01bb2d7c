#include "cli/run.hpp"

#include <new>
#include <ostream>

#include "cli/arguments.hpp"
#include "cli/progress.hpp"

namespace exactrank::cli {

Outcome run(const std::vector<std::string>& words, Environment& environment) {
  ProgressLine progress(environment.err);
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
