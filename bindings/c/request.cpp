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
#include "io/labels.hpp"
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

/// Makes a column from a label for each sample. The `names` come first among its labels.
Labels labels_of(const Json& call, const std::string& key, std::vector<std::string> names = {}) {
  Labels labels{std::move(names)};
  for (const Json& item : call.value(key, Json::array())) {
    if (item.is_null()) {
      labels.of_row.push_back(io::no_label);
      continue;
    }
    const std::string label = text_of(key, item);
    labels.of_row.push_back(std::ranges::find(labels.names, label) - labels.names.begin());
    if (labels.of_row.back() == labels.names.size()) labels.names.push_back(label);
  }
  return labels;
}

std::vector<std::string> texts_in(const Json& call, const std::string& key) {
  return call.contains(key) && !call[key].is_null() ? texts_of(key, call[key])
                                                    : std::vector<std::string>();
}

void add_outcomes(api::Request& request, const Json& call, std::vector<std::string> names) {
  Outcomes& outcomes = request.outcomes;
  Study& samples = request.study;
  if (describe(statistic_named(call.value("statistic", ""))).needs(Role::covariate)) {
    samples.covariate = numbers_of(call.value("groups", Json::array()));
    samples.covariate_name =
        texts_in(call, "labels").empty() ? "variable" : texts_in(call, "labels")[0];
  } else {
    samples.group = labels_of(call, "groups", texts_in(call, "labels"));
  }
  samples.block = labels_of(call, "blocks");
  if (texts_in(call, "labels").empty())
    request.options["group_order"] = {"group_order", {"appearance"}};
  const auto rows = std::make_shared<Groups>();
  for (const Json& row : call["data"]) {
    if (rows->emplace_back(numbers_of(row)).size() != samples.rows())
      throw Fault("each outcome in 'data' needs a value for each of the {} entries of 'groups'",
                  samples.rows());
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
  if (!texts_in(call, "labels").empty()) names = texts_in(call, "labels");

  const bool blocked = call.value("blocked", false) ||
                       (request.command == "test" &&
                        describe(statistic_named(call.value("statistic", ""))).needs(Role::block));
  Blocks blocks{std::vector<Groups>(blocked ? data.front().size() : 1)};
  for (const Json& group : data) {
    if (!blocked) blocks.cells[0].push_back(numbers_of(group));
    if (blocked && (group.size() != blocks.cells.size() || group.empty()))
      throw Fault("every treatment needs one entry for each block; mark a hole with null");
    for (std::size_t b = 0; blocked && b < group.size(); ++b)
      blocks.cells[b].push_back(numbers_of(group[b]));
  }
  Study& study = request.study = blocked ? Study::of(blocks) : Study::of(blocks.cells[0]);
  if (!names.empty() && names.size() != data.size())
    throw Fault("there are {} groups but {} labels", data.size(), names.size());
  if (!names.empty()) study.group.names = std::move(names);
  study.count = schema::Argument{"counts", texts_in(call, "counts")}.integers();
  for (const schema::Argument& mark :
       schema::Argument{"censored", texts_in(call, "censored")}.items())
    study.censored.push_back(mark.choice({"0", "1"}) == 1);
}

}  // namespace

api::Request request_from_json(const Json& call) {
  const std::vector<std::string_view> commands{"test",     "estimate", "scan",      "read",
                                               "describe", "table",    "dist",      "pvalue",
                                               "power",    "list",     "statistics"};
  const std::size_t place =
      schema::Argument{"command", {call.value("command", "")}}.choice(commands);
  const std::string command(commands[place]);
  const bool takes_data = place < 5;
  const bool has_data = call.contains("data");
  if (command == "describe" && !call.contains("file")) throw Fault("describe needs a 'file'");
  if (takes_data && has_data == call.contains("file"))
    throw Fault("{} needs either 'data' or 'file'", command);
  if (command != "estimate" && command != "read" && command != "describe" && place < 9 &&
      !call.contains("statistic"))
    throw Fault("{} needs a 'statistic'", command);

  std::set<std::string_view> options{"statistic"};
  std::set<std::string_view> others{"command", "attach"};
  for (const schema::Option& option : schema::options_of(command)) {
    if (option.name != "format" && option.name != "output" &&
        !(has_data && option.section == schema::Section::file))
      options.insert(option.name);
  }
  if (takes_data && !has_data) options.insert("file");
  if (takes_data) others.insert("data");
  if (has_data) others.insert({"labels", "clusters"});
  if (has_data && command == "scan") others.insert({"groups", "blocks"});
  if (has_data && command == "test") others.insert("blocked");
  if (has_data && command != "scan") {
    others.insert({"counts", "censored"});
    options.insert("categories");
  }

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
  request.study.cluster = labels_of(call, "clusters");
  return request;
}

}  // namespace exactrank::bindings
