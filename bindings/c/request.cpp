#include "bindings/c/request.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bindings/common/calls.hpp"
#include "schema/options.hpp"

namespace exactrank::bindings {
namespace {

using report::Json;
using schema::Fault;

std::string text_of(const std::string& key, const Json& value) {
  if (value.is_string()) return value;
  if (value.is_boolean()) return value.get<bool>() ? "1" : "0";
  if (!value.is_number())
    throw Fault("'{}' takes text, numbers, true or false, or lists of those", key);
  // Some languages write every number with a point.
  const std::string text = value.dump();
  return text.ends_with(".0") ? text.substr(0, text.size() - 2) : text;
}

/// A list within the list becomes one text, with commas.
std::vector<std::string> texts_of(const std::string& key, const Json& value) {
  if (!value.is_array()) return {text_of(key, value)};
  std::vector<std::string> texts;
  for (const Json& item : value) {
    std::string& text = texts.emplace_back();
    for (const Json& part : item.is_array() ? item : Json::array({item}))
      text += (text.empty() ? "" : ",") + text_of(key, part);
  }
  return texts;
}

std::vector<double> numbers_of(const Json& values) {
  std::vector<double> numbers;
  for (const Json& value : values.is_array() ? values : Json::array({values})) {
    if (!value.is_number() && !value.is_null())
      throw Fault("'data' must hold numbers, with null for a missing one, but holds {}",
                  report::json_text(value).substr(0, 40));
    numbers.push_back(value.is_null() ? NAN : value.get<double>());
  }
  return numbers;
}

/// Returns each sample's place among the labels, which it fills in the order of first appearance.
std::vector<std::size_t> places_of(const Json& call, const std::string& key,
                                   std::vector<std::string>& labels) {
  std::vector<std::size_t> places;
  for (const std::string& label :
       call.contains(key) ? texts_of(key, call[key]) : std::vector<std::string>()) {
    places.push_back(std::ranges::find(labels, label) - labels.begin());
    if (places.back() == labels.size()) labels.push_back(label);
  }
  return places;
}

void add_outcomes(api::Request& request, const Json& call, std::vector<std::string> names) {
  Outcomes& outcomes = request.outcomes;
  std::vector<std::string>& labels =
      request.options.try_emplace("labels", schema::Argument{"labels", {}}).first->second.texts;
  outcomes.groups = places_of(call, "groups", labels);
  outcomes.blocks = places_of(call, "blocks", outcomes.block_labels);
  const auto rows = std::make_shared<Groups>();
  for (const Json& row : call["data"]) {
    if (rows->emplace_back(numbers_of(row)).size() != outcomes.groups.size())
      throw Fault("each outcome in 'data' needs a value for each of the {} entries of 'groups'",
                  outcomes.groups.size());
  }
  outcomes.count = rows->size();
  outcomes.read = [rows](std::size_t i, std::span<double> values) {
    std::ranges::copy((*rows)[i], values.begin());
  };
  if (!names.empty()) request.options["outcomes"] = {"outcomes", std::move(names)};
}

void add_data(api::Request& request, const Json& call) {
  const Json& data = call["data"];
  if (!data.is_structured() || data.empty() || !std::ranges::all_of(data, &Json::is_array))
    throw Fault("'data' must be a list of lists, or an object of lists, with one for each {}",
                request.command == "scan" ? "outcome" : "group");
  std::vector<std::string> names;
  for (auto entry = data.begin(); data.is_object() && entry != data.end(); ++entry)
    names.push_back(entry.key());
  if (request.command == "scan") return add_outcomes(request, call, std::move(names));
  if (!names.empty())
    request.options.try_emplace("labels", schema::Argument{"labels", std::move(names)});

  const bool blocked = call.value("blocked", false) ||
                       (request.command == "test" &&
                        describe(statistic_named(call.value("statistic", ""))).two_way());
  if (blocked) request.blocks.cells.resize(data.front().size());
  for (const Json& group : data) {
    if (!blocked) request.groups.push_back(numbers_of(group));
    if (blocked && (group.size() != request.blocks.cells.size() || group.empty()))
      throw Fault("every treatment needs one entry for each block; mark a hole with null");
    for (std::size_t b = 0; blocked && b < group.size(); ++b)
      request.blocks.cells[b].push_back(numbers_of(group[b]));
  }
}

}  // namespace

api::Request request_from_json(const Json& call) {
  const std::vector<std::string_view> commands{"test", "estimate", "scan",  "read", "table",
                                               "dist", "pvalue",   "power", "list", "statistics"};
  const std::size_t place =
      schema::Argument{"command", {call.value("command", "")}}.choice(commands);
  const std::string command(commands[place]);
  const bool takes_data = place < 4;
  const bool has_data = call.contains("data");
  if (takes_data && has_data == call.contains("file"))
    throw Fault("{} needs either 'data' or 'file'", command);
  if (command != "estimate" && command != "read" && place < 8 && !call.contains("statistic"))
    throw Fault("{} needs a 'statistic'", command);

  std::set<std::string_view> options{"statistic"};
  std::set<std::string_view> others{"command", "attach"};
  for (const schema::Option& option : schema::options_of(command)) {
    if (option.name != "format" && option.name != "output" &&
        !(has_data && option.section == schema::Section::data))
      options.insert(option.name);
  }
  if (takes_data) options.insert(has_data ? "labels" : "file");
  if (takes_data) others.insert("data");
  if (has_data && command == "scan") others.insert({"groups", "blocks"});
  if (has_data && command == "test") others.insert("blocked");
  if (has_data && command != "scan") options.insert({"counts", "censored", "categories"});

  Keywords keywords;
  for (const auto& [key, value] : call.items()) {
    if (others.contains(key) || value.is_null()) continue;
    if (!options.contains(key))
      throw Fault("{} takes no '{}'{}", command, key, has_data ? " beside 'data'" : "");
    const bool is_file = key == "layout" && value.is_string();
    keywords[is_file ? "layout_file" : key] = texts_of(key, value);
  }
  api::Request request = request_for(command, keywords);
  if (call.contains("attach")) request.attachments = texts_of("attach", call["attach"]);
  if (has_data) add_data(request, call);
  return request;
}

}  // namespace exactrank::bindings
