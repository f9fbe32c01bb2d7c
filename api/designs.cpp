// From the options of a request to the designs that they describe.
#include <string>
#include <tuple>
#include <vector>

#include "api/call.hpp"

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
  if (!asks_for_all_sizes(call)) {
    if (call.has("sizes") && !call.has("range_ties")) return {given};
    throw Fault(
        "{} takes a one-way design: give {sizes}, as in {}, and no {treatments} or {blocks}",
        info.name, schema::Mention{"sizes", {"5", "4", "5"}});
  }
  if (call.has("sizes") || call.has("ties") || !call.has("max_size") ||
      (!call.has("groups") && info.shape != Shape::two_groups))
    throw Fault(
        "a range of one-way designs takes {groups} and {max_size}, and no {sizes} or {ties}");
  std::vector<Design> designs;
  for (const Range& groups : ranges_in(call, "groups", "2")) {
    for (Design& own : one_way_designs(info.statistic, {groups, call.get("max_size").integer(),
                                                        call.is_on("equal"), given.peak})) {
      designs.emplace_back(given).sizes = own.sizes;
      // Scores need not be symmetric, so on one side the two orders of two groups differ.
      if (info.takes_blocks && given.one_sided && own.sizes.front() != own.sizes.back())
        designs.emplace_back(given).sizes.assign(own.sizes.rbegin(), own.sizes.rend());
    }
  }
  return designs;
}

std::vector<Design> two_way_from(const Call& call, const StatisticInfo& info, const Design& given) {
  const bool paired = info.shape == Shape::paired || info.shape == Shape::correlation;
  const bool laid_out = !given.observed.empty() || !given.cells.empty();
  if (call.has("sizes") || asks_for_all_sizes(call) ||
      !(laid_out || ((call.has("treatments") || paired) && call.has("blocks")))) {
    const schema::Message wanted(
        info.shape == Shape::correlation
            ? "the number of units as {blocks}, and no {sizes} or {groups}"
        : paired ? "the number of pairs as {blocks}, and no {sizes} or {groups}"
        : info.shape == Shape::strata ? "{cells} for each stratum, or {treatments} and {blocks}"
        : info.shape == Shape::incomplete_blocks
            ? "{treatments} and {blocks}, or {layout}, and no {sizes} or {groups}"
            : "{treatments} and {blocks}, and no {sizes} or {groups}");
    throw Fault("{} takes a two-way design: give {}", info.name, wanted);
  }
  if (laid_out) return {given};
  std::vector<Design> designs;
  for (const Range& treatments : ranges_in(call, "treatments", "2")) {
    for (const Range& replicates : ranges_in(call, "replicates", "1")) {
      for (const Range& blocks : ranges_in(call, "blocks", "")) {
        for (const Design& extent : two_way_designs(treatments, blocks, replicates)) {
          Design& own = designs.emplace_back(given);
          std::tie(own.treatments, own.blocks, own.replicates) =
              std::tie(extent.treatments, extent.blocks, extent.replicates);
        }
      }
    }
  }
  return designs;
}

}  // namespace

std::vector<Design> designs_of(Call& call, const StatisticInfo& info) {
  Design given{.sizes = call.get("sizes").integers(),
               .ties = call.get(call.has("ties") ? "ties" : "range_ties").integers(),
               .peak = call.get("peak", {"0"}).integer(),
               .block_ties = rows_in(call.get("block_ties")),
               .zeros = call.get("zeros", {"0"}).integer(),
               .cells = rows_in(call.get("cells")),
               .one_sided = call.is_on("one_sided")};
  for (const Rational& value : call.get("values").numbers())
    given.values.push_back(to_double(value));
  for (const schema::Argument& mark : call.get("censored").items())
    given.censored.push_back(mark.choice({"0", "1"}) == 1);
  for (const std::vector<int>& row : rows_in(call.get("layout")))
    given.observed.emplace_back(row.begin(), row.end());
  if (call.has("layout_file")) {
    const io::Dataset pattern = io::read_layout(call.load("layout_file"));
    call.add_notes(pattern.notes);
    given.observed = pattern.observed_cells();
    given.treatment_labels = pattern.labels;
  }
  // Beside sizes or a layout these add nothing, and the library refuses them if they disagree.
  if (!info.two_way() || !given.observed.empty() || !given.cells.empty()) {
    given.treatments = call.get("treatments", {"0"}).integer();
    given.blocks = call.get("blocks", {"0"}).integer();
    given.replicates = call.get("replicates", {"1"}).integer();
  }
  return info.two_way() ? two_way_from(call, info, given) : one_way_from(call, info, given);
}

}  // namespace exactrank::api
