#include "bindings/common/calls.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <future>
#include <memory>
#include <span>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>
#include <variant>

#include "report/json.hpp"
#include "schema/options.hpp"

namespace exactrank::bindings {
namespace {

/// Only `read` takes a file, and a result must be what its function promises.
std::vector<std::string_view> keywords_of(std::string_view command) {
  std::vector<std::string_view> names;
  for (const schema::Option& option : schema::options_of(command)) {
    if ((option.section != schema::Section::file || command == "read") && option.name != "dry_run")
      names.push_back(option.name);
  }
  return names;
}

std::string as_keyword(const schema::Mention& mention, const Syntax& syntax) {
  const auto is_flag = [&mention](const schema::Option& option) {
    return option.name == mention.option && option.form.type == schema::Type::flag;
  };
  std::vector<std::string> items;
  if (std::ranges::any_of(schema::options_of("read"), is_flag)) items.emplace_back(syntax.yes);
  for (const std::string& value : mention.values) {
    const bool count = !value.empty() && value[0] != '0' && value.size() < 10 &&
                       value.find_first_not_of("0123456789") == std::string::npos;
    items.push_back(count ? value : report::json_text(value));
  }
  if (items.empty()) return "`" + mention.option + "`";
  const bool list = items.size() > 1;
  return fmt::format("{}{}{}{}{}", mention.option, syntax.equals, list ? syntax.list_start : "",
                     fmt::join(items, ", "), list ? syntax.list_end : "");
}

/// Whether a test is too quick to need watching, and has nothing to write.
bool is_small(const api::Request& request) {
  constexpr std::size_t most_rows = 10'000;
  constexpr std::array writing{"format", "output", "figure", "plot", "checkpoint"};
  return request.study.rows() <= most_rows && !request.study.has(Role::count) &&
         std::ranges::none_of(writing,
                              [&](const char* own) { return request.options.contains(own); });
}

}  // namespace

api::Request request_for(std::string command, const Keywords& keywords) {
  api::Request request{std::move(command)};
  request.brief = request.command == "brief test";
  if (request.brief) request.command = "test";
  for (const auto& [name, texts] : keywords) {
    const schema::Argument argument{name, texts};
    // As in the library's `Options`, no threads or no memory stands for the default.
    const bool resource = name == "threads" || name == "memory";
    if (!resource || argument.text().find_first_not_of("0.") != std::string::npos)
      request.options[name] = argument;
  }
  return request;
}

void read_in_place(Outcomes& outcomes, const double* matrix, std::ptrdiff_t outcome_stride,
                   std::ptrdiff_t sample_stride) {
  outcomes.read = [=](std::size_t outcome, std::span<double> values) {
    const double* first = matrix + static_cast<std::ptrdiff_t>(outcome) * outcome_stride;
    for (std::ptrdiff_t i = 0; i < std::ssize(values); ++i) values[i] = first[i * sample_stride];
  };
}

void read_sparse(Outcomes& outcomes, std::span<const double> values, std::span<const int> samples,
                 std::span<const double> starts, std::size_t count) {
  const auto is_sample = [count](int sample) {
    return sample >= 0 && std::cmp_less(sample, count);
  };
  if (values.size() != samples.size() || starts.size() != outcomes.count + 1 ||
      starts.front() != 0 || starts.back() != static_cast<double>(values.size()) ||
      !std::ranges::all_of(samples, is_sample) ||
      std::ranges::adjacent_find(starts, [](double a, double b) { return !(a <= b); }) !=
          starts.end())
    throw InvalidInput("the sparse matrix is damaged: its indices do not fit its shape");
  const auto stored_in = [starts](std::size_t outcome) {
    return std::pair(static_cast<std::size_t>(starts[outcome]),
                     static_cast<std::size_t>(starts[outcome + 1]));
  };
  for (std::size_t outcome = 0; outcome < outcomes.count; ++outcome) {
    const auto [begin, end] = stored_in(outcome);
    const std::span own = samples.subspan(begin, end - begin);
    if (std::ranges::adjacent_find(own, std::greater_equal()) != own.end())
      throw InvalidInput("the sparse matrix is damaged: its indices repeat, or are out of order");
  }
  outcomes.set_sparse([=](std::size_t outcome, std::vector<Outcomes::Stored>& stored) {
    const auto [begin, end] = stored_in(outcome);
    for (std::size_t i = begin; i < end; ++i)
      stored.push_back({values[i], static_cast<std::uint32_t>(samples[i])});
  });
}

void run_watched(const std::function<void(const Options&)>& work, const Watch& watch) {
  std::atomic<bool> cancel = false;
  std::atomic<double> done = 0;
  Options controls{.progress = [&done](double fraction) { done = fraction; }, .cancel = &cancel};
  // This is not std::async, because libc++'s waits for ever for a thread that could not start.
  std::packaged_task<void()> task([&] { work(controls); });
  std::future<void> running = task.get_future();
  std::thread thread;
  try {
    thread = std::thread(std::move(task));
  } catch (const std::system_error&) {  // The system has no thread to spare.
    controls.progress = [&](double fraction) { cancel = cancel || watch(fraction); };
    controls.threads = 1;
    return work(controls);
  }
  const std::unique_ptr<std::thread, void (*)(std::thread*)> joiner(
      &thread, [](std::thread* own) { own->join(); });
  while (running.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (!cancel && watch(done)) cancel = true;
  }
  if (cancel) throw Cancelled();
  running.get();
}

Response respond(api::Request request, const Syntax& syntax,
                 const std::function<bool()>& interrupted) {
  if (request.command == "options")
    return {{schema::leaf(keywords_of(request.options["of"].text()))}};
  static auto* const cache = new Cache;  // The host's threads may outlive its destructors.
  Response response;
  const auto work = [&](api::Request own, Options controls) {
    controls.cache = cache;
    std::ostringstream out;
    const auto spell = [&syntax](const schema::Mention& own) { return as_keyword(own, syntax); };
    const api::FrontEnd front{out, nullptr, {spell}, true, controls};
    try {
      response = {api::perform(std::move(own), front), out.str()};
      if (auto* record = std::get_if<Node::Record>(&response.result.content);
          record != nullptr && !response.warnings.empty())
        record->emplace_back("warnings", schema::leaf(response.warnings));
    } catch (const schema::Fault& fault) {
      throw InvalidInput(front.wording.of(fault.message, fault.choices));
    }
  };
  if (request.brief && is_small(request)) work(request, {});
  if (!std::holds_alternative<std::monostate>(response.result.content)) return response;
  request.brief = false;
  run_watched([&](const Options& controls) { work(std::move(request), controls); },
              [&interrupted](double /*done*/) { return interrupted(); });
  return response;
}

}  // namespace exactrank::bindings
