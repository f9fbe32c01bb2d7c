// The C interface. No exception leaves it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "bindings/c/request.hpp"
#include "bindings/common/calls.hpp"
#include "exactrank/exactrank.h"
#include "schema/options.hpp"

namespace exactrank::bindings {
namespace {

using report::Json;

std::string as_key(const schema::Mention& mention) {
  if (mention.values.empty()) return "“" + mention.option + "”";
  return fmt::format("“{} = {}”", mention.option, fmt::join(mention.values, ", "));
}

Json options_of_mentions(const std::vector<schema::Mention>& mentions) {
  Json options = Json::object();
  for (const auto& [option, values] : mentions) options[option] = values;
  return options;
}

Json failure(std::string_view kind, const std::string& message) {
  return {{"error", message}, {"kind", kind}};
}

/// The options that the fault names go with it as data, so that a program can offer them.
Json failure(const schema::Fault& fault) {
  Json reply = failure("input", schema::Wording{as_key}.of(fault.message));
  std::vector<schema::Mention> named;
  for (const auto& part : fault.message.parts) {
    const auto* mention = std::get_if<schema::Mention>(&part);
    if (mention != nullptr) named.push_back(*mention);
  }
  reply["advice"] = Json::array();
  for (const schema::Mention& mention : named)
    reply["advice"].push_back(options_of_mentions({mention}));
  reply["choices"] = Json::array();
  for (const auto& [meaning, options] : fault.choices)
    reply["choices"].push_back({{"meaning", meaning}, {"options", options_of_mentions(options)}});
  return reply;
}

Json described_options(const std::string& command) {
  Json rows = Json::array();
  for (const schema::Option& option : schema::options_of(command)) {
    rows.push_back({{"name", option.name},
                    {"type", name_of(option.form.type)},
                    {"example", option.form.example},
                    {"choices", option.form.choices},
                    {"help", option.help},
                    {"section", name_of(option.section)}});
  }
  return {{"rows", rows}, {"version", version}};
}

Json parsed(const char* text) {
  constexpr int deepest = 8;  // Copying a deeper tree could overflow the stack.
  const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > deepest) throw InvalidInput("the request is nested too deeply");
    return true;
  };
  Json call = Json::parse(text == nullptr ? "" : text, limit_depth);
  if (!call.is_object()) throw InvalidInput("the request must be a JSON object");
  return call;
}

std::string answer(const Json& call, const Options& controls) {
  if (call.value("command", "") == "options")
    return report::json_text(described_options(call.value("of", "test")));
  api::Request request = request_from_json(call);
  const std::string command = request.command;
  const bool has_no_report = command == "read" || command == "statistics";
  if (!has_no_report) request.options["format"] = {"format", {"json"}};
  std::ostringstream out;
  const api::Reply reply =
      api::perform(std::move(request), {out, nullptr, {as_key}, has_no_report, controls});
  if (has_no_report)
    return report::json_text(command == "read" ? report::json_of(reply.result)
                                               : Json{{"rows", report::json_of(reply.result)}});

  // The report may be large, so more keys are written into its text, before the closing brace.
  std::string text = std::move(out).str();
  text.erase(text.rfind("\n}"));
  if (text.find("\n  \"notes\": ") == std::string::npos)
    text += ",\n  \"notes\": " + report::json_text(reply.notes);
  if (!reply.attachments.empty())
    text += ",\n  \"attachments\": " + report::json_text(reply.attachments);
  return text + "\n}\n";
}

std::string reply_to(const char* request, const Watch& watch) try {
  const Json call = parsed(request);
  if (!watch) return answer(call, {});
  std::string reply;
  run_watched([&](const Options& controls) { reply = answer(call, controls); }, watch);
  return reply;
} catch (const schema::Fault& fault) {
  return report::json_text(failure(fault));
} catch (const Json::exception& error) {
  return report::json_text(
      failure("input", std::string("the request is malformed: ") + error.what()));
} catch (const std::bad_alloc&) {
  return report::json_text(failure("limit", "the system is out of memory"));
} catch (const std::exception& error) {
  const char* kind = dynamic_cast<const InvalidInput*>(&error) != nullptr    ? "input"
                     : dynamic_cast<const LimitExceeded*>(&error) != nullptr ? "limit"
                     : dynamic_cast<const Cancelled*>(&error) != nullptr     ? "cancelled"
                                                                             : "internal";
  return report::json_text(failure(kind, error.what()));
}

}  // namespace
}  // namespace exactrank::bindings

char* exactrank_call_watched(const char* request, int (*watch)(double, void*), void* context) try {
  exactrank::bindings::Watch stops;
  if (watch != nullptr) stops = [=](double done) { return watch(done, context) != 0; };
  const std::string reply = exactrank::bindings::reply_to(request, stops);
  void* copy = std::malloc(reply.size() + 1);
  return copy == nullptr ? nullptr
                         : static_cast<char*>(std::memcpy(copy, reply.c_str(), reply.size() + 1));
} catch (...) {
  return nullptr;
}

char* exactrank_call(const char* request) {
  return exactrank_call_watched(request, nullptr, nullptr);
}

void exactrank_free(char* reply) { std::free(reply); }
