#include "api/arrange.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <string>
#include <string_view>

#include "io/cells/names.hpp"
#include "io/cells/number.hpp"

namespace exactrank::api {
namespace {

using io::Order;

/// Returns the labels in the order of their numbers, or nothing unless all are numbers.
std::vector<std::string> by_number(std::vector<std::string> labels) {
  const auto number = [](const std::string& label) { return io::parse_any_number(label); };
  if (!std::ranges::all_of(labels, [&](const std::string& own) { return number(own).has_value(); }))
    return {};
  std::ranges::sort(labels, {}, number);
  if (const auto twin = std::ranges::adjacent_find(labels, {}, number); twin != labels.end()) {
    throw Fault(
        "the labels '{}' and '{}' are the same number; write them alike if they are one group, or "
        "give {order}",
        twin[0], twin[1]);
  }
  return labels;
}

void drop_unused_labels(Labels& labels) {
  std::vector<char> used(labels.names.size());
  for (const std::uint32_t place : labels.of_row) {
    if (place < used.size()) used[place] = 1;
  }
  std::vector<std::uint32_t> kept;
  for (std::uint32_t place = 0; place < used.size(); ++place) {
    if (used[place] != 0) kept.push_back(place);
  }
  io::keep_labels(labels, kept);
}

/// Returns the rule that the order follows, in words.
std::string_view order_groups(const schema::ReadOptions& options, io::Dataset& data) {
  constexpr std::array rules{"of the columns", "of the rows", "of first appearance",
                             "of the alphabet", "of the levels"};
  Labels& groups = data.study.group;
  std::string_view rule = rules.at(static_cast<std::size_t>(data.order));
  if (data.order >= Order::appearance) drop_unused_labels(groups);
  if (!options.select.empty()) {
    groups = io::selected(std::move(groups), options.select);
    rule = "selected";
  }
  if (options.order) {
    std::vector<std::string> left_out = groups.names;
    groups = io::selected(std::move(groups), *options.order, "order");
    std::erase_if(left_out,
                  [&](const auto& own) { return std::ranges::count(groups.names, own) > 0; });
    if (!left_out.empty())
      data.notes.emplace_back("Left out the groups that {order} does not name: {}.",
                              io::quoted_list(left_out));
    rule = "given";
  } else if (data.order == Order::appearance && options.select.empty()) {
    if (const std::vector<std::string> sorted = by_number(groups.names); !sorted.empty()) {
      groups = io::selected(std::move(groups), sorted);
      rule = "of their numbers";
    }
  }
  if (options.control) {
    std::vector<std::uint32_t> order(groups.names.size());
    std::iota(order.begin(), order.end(), 0);
    const auto control = order.begin() + static_cast<std::ptrdiff_t>(io::find_label(
                                             groups.names, "control", *options.control));
    std::rotate(order.begin(), control, control + 1);
    io::keep_labels(groups, order);
  }
  return rule;
}

bool has_control(const Call& call) {
  return call.settings.each_against_control ||
         (call.has("statistic") && call.statistic().has_control);
}

/// Unless the options say otherwise, the control is the group that is called so, and else the
/// first.
void find_control(schema::ReadOptions& options, const Labels& groups) {
  const auto is_control = [](const std::string& name) {
    return io::is_named_like(io::Meaning::control, name);
  };
  if (options.control || options.order || !options.select.empty() || groups.names.empty() ||
      is_control(groups.names.front()))
    return;
  std::vector<schema::Choice> choices;
  for (const std::string& name : groups.names) {
    if (is_control(name)) choices.push_back({"'" + name + "'", {{"control", {name}}}});
  }
  if (choices.size() > 1)
    throw Fault(schema::Message("several groups may be the control; say which is:"), choices);
  if (!choices.empty()) options.control = *std::ranges::find_if(groups.names, is_control);
}

/// The order of the alphabet is seldom that of a trend, nor its first word the control.
void warn_of_alphabet(Call& call, const io::Dataset& data) {
  const schema::ReadOptions& options = call.settings.reading;
  const std::vector<std::string>& names = data.study.group.names;
  const bool settled = options.order || !options.select.empty() ||
                       (options.control && (names.size() == 2 || has_control(call)));
  if (data.order != Order::alphabet || settled) return;
  call.warn(schema::Message(
      "The groups were taken in alphabetical order: {}. The result depends on their order, which "
      "{order} sets.",
      fmt::format("{}", fmt::join(names, ", "))));
}

/// Returns the rows that are kept. A scan's sample must have its covariate, as it must its labels.
std::vector<std::size_t> drop_unlabelled(Call& call, io::Dataset& data) {
  Study& study = data.study;
  const bool of_samples = study.outcome.empty();
  const auto place_in = [](const Labels& labels, std::size_t row) {
    return labels.of_row.empty() ? 0 : labels.of_row.at(row);
  };
  std::vector<std::size_t> kept;
  std::size_t unlabelled = 0;
  for (std::size_t row = 0; row < study.rows(); ++row) {
    if (place_in(study.group, row) == io::passed_over) continue;
    if (place_in(study.group, row) == io::no_label || place_in(study.block, row) == io::no_label ||
        place_in(study.cluster, row) == io::no_label ||
        (of_samples && study.has(Role::covariate) && std::isnan(study.covariate[row]))) {
      ++unlabelled;
    } else {
      kept.push_back(row);
    }
  }
  if (kept.size() < study.rows()) study = study.of_rows(kept);
  if (of_samples) drop_unused_labels(study.block);
  if (unlabelled == 0) return kept;
  call.warn(fmt::format(
      "Dropped {} with a missing {}{}.", schema::counted(unlabelled, of_samples ? "sample" : "row"),
      study.has(Role::group) ? "label" : "value of the variable",
      data.unlabelled_line ? fmt::format(", the first on line {}", *data.unlabelled_line) : ""));
  return kept;
}

}  // namespace

std::vector<std::size_t> arrange(Call& call, io::Dataset& data, bool order_matters) {
  schema::ReadOptions& options = call.settings.reading;
  Study& study = data.study;
  study.check_lengths();
  if (std::accumulate(study.count.begin(), study.count.end(), 0.0) > io::most_cells)
    throw LimitExceeded(fmt::format("the counts sum to more than {} observations", io::most_cells));
  for (const Labels* labels : {&study.group, &study.block, &study.cluster}) {
    const auto is_stray = [labels](std::uint32_t place) {
      return place >= labels->names.size() && place != io::no_label;
    };
    if (std::ranges::any_of(labels->of_row, is_stray)) throw InvalidInput("a label has no name");
  }
  if (has_control(call) && !call.has("labels")) find_control(options, study.group);
  const std::string_view rule = study.has(Role::group) ? order_groups(options, data) : "";
  std::vector<std::size_t> kept = drop_unlabelled(call, data);
  if (order_matters) warn_of_alphabet(call, data);
  if (call.has("labels")) {
    const std::vector<std::string> labels = call.get("labels").texts;
    if (labels.size() != study.group.names.size())
      throw Fault("there are {} groups but {} labels", study.group.names.size(), labels.size());
    study.group.names = labels;
  }
  study.check();
  if (call.has("file") && study.group.names.size() > 1) {
    data.description.push_back(
        fmt::format("{} {}, in the order {}{}.", study.group.names.size(),
                    options.two_way && !study.outcome.empty()
                        ? "treatments in " + schema::counted(study.block.names.size(), "block")
                        : "groups",
                    rule, options.control ? " with the control first" : ""));
  }
  return kept;
}

}  // namespace exactrank::api
