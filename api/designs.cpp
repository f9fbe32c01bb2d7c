// From the options of a request to the designs that they describe.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <tuple>
#include <variant>
#include <vector>

#include "api/arrange.hpp"

namespace exactrank::api {
namespace {

/// Each item of the option is a number, or a range such as 3..5.
std::vector<Range> ranges_in(const Call& call, const std::string& option, const char* otherwise) {
  std::vector<Range> ranges;
  for (const auto& [name, texts] : call.get(option, {otherwise}).items()) {
    const std::string& text = texts.front();
    const std::size_t dots = text.find("..");
    const bool single = dots == std::string::npos;
    if (call.request.command != "table" && !(single && ranges.empty()))
      throw Fault("only table takes a range, but {} has '{}'", name, text);
    ranges.push_back({schema::Argument{name, {text.substr(0, dots)}}.integer(),
                      schema::Argument{name, {text.substr(single ? 0 : dots + 2)}}.integer()});
  }
  return ranges;
}

std::vector<std::vector<int>> rows_in(const schema::Argument& argument) {
  std::vector<std::vector<int>> rows(argument.texts.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!argument.texts[i].empty())
      rows[i] = schema::Argument{argument.name, schema::split_list(argument.texts[i])}.integers();
  }
  return rows;
}

bool asks_for_all_sizes(const Call& call) {
  return call.has("groups") || call.has("max_size") || call.is_on("equal");
}

std::vector<Design> one_way_from(const Call& call, const StatisticInfo& info, const Design& given) {
  const bool two_way = call.has("treatments") || call.has("blocks") || call.has("replicates") ||
                       call.has("block_ties") || call.has("range_ties") || call.has("layout") ||
                       call.has("layout_file") || call.has("cells");
  if (two_way || (!asks_for_all_sizes(call) && !call.has("sizes"))) {
    throw Fault(
        "{} takes a one-way design: give {sizes}, as in {}, and no {treatments} or {blocks}",
        info.name, schema::Mention{"sizes", {"5", "4", "5"}});
  }
  std::vector<Design> designs;
  const auto add = [&](std::vector<int> sizes) {
    designs.emplace_back(given).kind =
        Design::OneWay{std::move(sizes), call.get("ties").integers()};
  };
  if (!asks_for_all_sizes(call)) {
    add(call.get("sizes").integers());
    return designs;
  }
  if (call.has("sizes") || call.has("ties") || !call.has("max_size") ||
      (!call.has("groups") && describe(info.shape).groups != 2))
    throw Fault(
        "a range of one-way designs takes {groups} and {max_size}, and no {sizes} or {ties}");
  for (const Range& groups : ranges_in(call, "groups", "2")) {
    for (const Design& own : one_way_designs(
             info.statistic,
             {groups, call.get("max_size").integer(), call.is_on("equal"), given.peak})) {
      const std::vector<int> sizes = own.sizes();
      add(sizes);
      // Scores need not be symmetric, so on one side the two orders of two groups differ.
      if (info.takes_blocks && given.one_sided && sizes.front() != sizes.back())
        add({sizes.rbegin(), sizes.rend()});
    }
  }
  return designs;
}

/// The file is a table of 1 and 0, or any two-way data.
Design layout_in_file(Call& call) {
  io::Dataset data =
      io::read_dataset(call.load("layout_file"), {.two_way = true, .pattern_only = true});
  arrange(call, data, false);
  std::vector<double>& values = data.study.outcome;
  if (std::ranges::all_of(values, [](double x) { return x == 0 || x == 1 || std::isnan(x); }))
    std::ranges::replace(values, 0, std::nan(""));
  const Design::Cells cells = cell_sizes(data.study);
  for (std::size_t b = 0; b < cells.size(); ++b) {
    const std::string& label = data.study.block.names[b];
    if (std::ranges::max(cells[b]) > 1)
      throw Fault("block '{}' of the layout has a treatment more than once", label);
    if (const auto observed = std::ranges::count(cells[b], 1); observed < 2) {
      data.notes.push_back(fmt::format("Block {} has {} observation, and is left out.", label,
                                       observed == 0 ? "no" : "only one"));
    }
  }
  call.add_notes(data.notes);
  Design design = Design::incomplete(cells);
  design.labels = data.study.group.names;
  return design;
}

/// Returns the designs in blocks, without their ties.
std::vector<Design> extents_from(Call& call, const StatisticInfo& info) {
  const ShapeInfo shape = info.shape_for(true);
  const bool laid_out = call.has("layout") || call.has("layout_file") || call.has("cells");
  if (call.has("sizes") || asks_for_all_sizes(call) ||
      !(laid_out || ((call.has("treatments") || shape.groups == 2) && call.has("blocks")))) {
    const schema::Message wanted =
        shape.groups == 2
            ? schema::Message("the number of {}s as {blocks}, and no {sizes} or {groups}",
                              shape.unit)
            : schema::Message(
                  shape.fewest > 0 ? "{treatments} and {blocks}, and no {sizes} or {groups}"
                  : shape.most > 1
                      ? "{cells} for each stratum, or {treatments} and {blocks}"
                      : "{treatments} and {blocks}, or {layout}, and no {sizes} or {groups}");
    throw Fault("{} takes a two-way design: give {}", info.name, wanted);
  }
  if (laid_out) {
    const Design design = call.has("cells")    ? Design::strata(rows_in(call.get("cells")))
                          : call.has("layout") ? Design::incomplete(rows_in(call.get("layout")))
                                               : layout_in_file(call);
    const auto agrees = [&call](const char* option, int own) {
      return !call.has(option) || call.get(option).integer() == own;
    };
    if (design.blocks > 0 && agrees("blocks", design.blocks) &&
        agrees("treatments", design.groups()) && agrees("replicates", 1) &&
        (call.has("cells") != (call.has("layout") || call.has("layout_file"))))
      return {design};
    throw InvalidInput(
        "the layout needs a row for each block, and in each row a cell for each treatment");
  }
  std::vector<Design> designs;
  for (const Range& treatments : ranges_in(call, "treatments", "2")) {
    for (const Range& replicates : ranges_in(call, "replicates", "1")) {
      for (const Range& blocks : ranges_in(call, "blocks", "")) {
        for (const Design& extent : two_way_designs(treatments, blocks, replicates))
          designs.push_back(design_for(info.statistic, extent));
      }
    }
  }
  return designs;
}

/// Gives each kind of design in blocks the ties that the options list.
struct AddTies {
  const Call& call;
  std::string_view name;
  Design::Runs among_ranges = call.get(call.has("ties") ? "ties" : "range_ties").integers();
  Design::BlockRuns within = rows_in(call.get("block_ties"));

  void operator()(Design::OneWay& /*kind*/) const {}
  void operator()(Design::Complete& kind) const {
    kind.ties = within;
    kind.range_ties = among_ranges;
  }
  void operator()(Design::Paired& kind) const {
    if (!within.empty())
      throw Fault("{} takes no ties within blocks; give the number of {zeros}", name);
    kind = {among_ranges, call.get("zeros", {"0"}).integer()};
  }
  void operator()(Design::Variables& kind) const {
    if (!among_ranges.empty() || (!within.empty() && within.size() != 2))
      throw Fault("{} takes two lists of ties, one for each variable, but got {}", name,
                  std::max<std::size_t>(within.size(), 1));
    std::ranges::copy(within, kind.ties.begin());
  }
  template <class LaidOut>
  void operator()(LaidOut& kind) const {
    if (!among_ranges.empty()) throw Fault("{} takes a list of ties for each block", name);
    kind.ties = within;
  }
};

}  // namespace

bool has_blocks(const Call& call, const StatisticInfo& info) {
  return !describe(info.shape).unit.empty() ||
         (info.takes_blocks && (call.has("cells") || (call.has("blocks") && !call.has("sizes"))));
}

std::vector<Design> designs_of(Call& call, const StatisticInfo& info) {
  Design given{.peak = call.get("peak", {"0"}).integer(),
               .one_sided = call.is_on("one_sided"),
               .variance = call.settings.variance};
  for (const Rational& value : call.get("values").numbers())
    given.values.push_back(to_double(value));
  for (const schema::Argument& mark : call.get("censored").items())
    given.censored.push_back(mark.choice({"0", "1"}) == 1);

  std::vector<Design> designs;
  if (has_blocks(call, info)) {
    const AddTies add_ties{call, info.name};
    for (Design& extent : extents_from(call, info)) {
      std::visit(add_ties, extent.kind);
      Design& own = designs.emplace_back(given);
      std::tie(own.kind, own.blocks, own.labels) =
          std::tie(extent.kind, extent.blocks, extent.labels);
    }
  } else {
    designs = one_way_from(call, info, given);
  }
  if (call.get("zeros", {"0"}).integer() != 0 && designs.at(0).as<Design::Paired>() == nullptr)
    throw Fault("{} takes no zeros; those are for signed-rank and sign", info.name);
  return designs;
}

}  // namespace exactrank::api
