#include "bindings/common/calls.hpp"

#include <chrono>
#include <future>
#include <iterator>
#include <limits>
#include <span>
#include <sstream>
#include <string_view>
#include <system_error>

#include "schema/options.hpp"
#include "schema/scan.hpp"

namespace exactrank::bindings {
namespace {

class Arguments {
 public:
  Arguments(const Request& request, const std::atomic<bool>& cancel)
      : request_(&request), cancel_(&cancel) {}

  [[nodiscard]] bool has(const std::string& name) const { return request_->options.contains(name); }

  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const {
    return has(name) ? request_->options.at(name) : std::vector<std::string>();
  }

  [[nodiscard]] schema::Argument operator[](const std::string& name) const {
    return {name, texts(name)};
  }

  [[nodiscard]] int whole(const std::string& name, int otherwise) const {
    return has(name) ? to_whole((*this)[name]) : otherwise;
  }

  [[nodiscard]] std::vector<int> wholes(const std::string& name) const {
    return to_wholes(name, texts(name));
  }

  [[nodiscard]] Statistic statistic() const { return statistic_named((*this)["statistic"].text()); }

  [[nodiscard]] schema::Settings settings(std::string_view call) const {
    schema::Settings settings;
    settings.cancel = cancel_;
    settings.labels = texts("labels");
    settings.peak = whole("peak", 0);
    for (const schema::Option& option : schema::options_of(call)) {
      const schema::Argument given = (*this)[std::string(option.name)];
      // As in the library's `Options`, no threads or memory stands for the default.
      const bool resource = given.name == "threads" || given.name == "memory";
      if (has(given.name) &&
          !(resource && given.text().find_first_not_of("0.") == std::string::npos))
        option.read(given, settings);
    }
    return settings;
  }

  [[nodiscard]] Design design(int treatments, int blocks) const {
    Design design{wholes("sizes"), wholes("ties"),         whole("peak", 0),  treatments,
                  blocks,          whole("replicates", 1), rows("block_ties")};
    for (const std::vector<int>& row : rows("layout"))
      design.observed.emplace_back(row.begin(), row.end());
    if (treatments == 0 && is_paired()) design.treatments = 2;
    design.zeros = whole("zeros", 0);
    design.cells = rows("cells");
    design.one_sided = whole("one_sided", 0) != 0;
    return design;
  }

  [[nodiscard]] Design design() const { return design(whole("treatments", 0), whole("blocks", 0)); }

  [[nodiscard]] std::vector<Design> designs() const {
    std::vector<Design> designs;
    if (has("groups") || has("max_size")) {
      if (!has("groups") || !has("max_size") || has("sizes") || has("ties")) {
        throw InvalidInput("a range of designs takes groups and max_size, and no sizes or ties");
      }
      for (const int groups : wholes("groups")) {
        const auto more = one_way_designs(
            statistic(),
            {{groups, groups}, whole("max_size", 0), whole("equal", 0) != 0, whole("peak", 0)});
        designs.insert(designs.end(), more.begin(), more.end());
      }
      for (Design& design : designs) design.one_sided = whole("one_sided", 0) != 0;
      return designs;
    }
    if (!(has("treatments") || is_paired()) || !has("blocks")) return {design()};
    for (const int treatments : has("treatments") ? wholes("treatments") : std::vector{2}) {
      for (const int blocks : wholes("blocks")) designs.push_back(design(treatments, blocks));
    }
    return designs;
  }

 private:
  [[nodiscard]] bool is_paired() const { return describe(statistic()).shape == Shape::paired; }

  static int to_whole(const schema::Argument& argument) {
    if (argument.whole() > std::numeric_limits<int>::max()) {
      throw LimitExceeded(argument.name + " is beyond every limit: " + argument.text());
    }
    return static_cast<int>(argument.whole_from(0));
  }

  static std::vector<int> to_wholes(const std::string& name,
                                    const std::vector<std::string>& texts) {
    std::vector<int> numbers;
    numbers.reserve(texts.size());
    for (const std::string& item : texts) numbers.push_back(to_whole({name, {item}}));
    return numbers;
  }

  [[nodiscard]] std::vector<std::vector<int>> rows(const std::string& name) const {
    std::vector<std::vector<int>> rows;
    for (const std::string& row : texts(name)) {
      std::istringstream words(row);
      rows.push_back(to_wholes(name, {std::istream_iterator<std::string>(words), {}}));
    }
    return rows;
  }

  const Request* request_;
  const std::atomic<bool>* cancel_;
};

std::vector<std::string_view> keywords_of(std::string_view call) {
  std::vector<std::string_view> names{"sizes",  "ties",       "peak",       "treatments",
                                      "blocks", "replicates", "block_ties", "layout",
                                      "zeros",  "cells",      "one_sided"};
  if (call == "table") names.insert(names.end(), {"groups", "max_size", "equal"});
  if (call == "test" || call == "scan") names = {"peak"};
  if (call == "estimate") names.clear();
  for (const schema::Option& option : schema::options_of(call)) names.push_back(option.name);
  return names;
}

}  // namespace

Rational loosened(const Rational& number, int side) {
  return number + side * abs(number) / 1'000'000'000'000;
}

void read_in_place(Outcomes& outcomes, const double* matrix, std::ptrdiff_t outcome_stride,
                   std::ptrdiff_t sample_stride) {
  outcomes.read = [=](std::size_t outcome, std::span<double> values) {
    const double* first = matrix + static_cast<std::ptrdiff_t>(outcome) * outcome_stride;
    for (std::ptrdiff_t i = 0; i < std::ssize(values); ++i) values[i] = first[i * sample_stride];
  };
}

Distribution distribution_for(const Request& request, const std::atomic<bool>& cancel) {
  const Arguments arguments(request, cancel);
  return distribution(arguments.statistic(), arguments.design(),
                      arguments.settings("distribution"));
}

Node perform(const std::string& call, const Request& request, const std::atomic<bool>& cancel) {
  const Arguments arguments(request, cancel);
  if (call == "options") return schema::leaf(keywords_of(arguments["of"].text()));
  if (call == "statistics") {
    return schema::records_of(
        arguments.has("statistic") ? std::vector{describe(arguments.statistic())} : statistics());
  }
  if (call == "distribution") return schema::record_of(distribution_for(request, cancel));
  const schema::Settings settings = arguments.settings(call);
  if (call == "estimate")
    return schema::record_of(estimate(request.groups, settings.for_estimate()));
  const Statistic statistic = arguments.statistic();
  if (call == "scan")
    return schema::columns_of(scan(statistic, request.outcomes, settings.for_scan()));
  if (call == "table")
    return schema::records_of(
        table(statistic, {arguments.designs(), arguments["alpha"].numbers()}, settings));
  if (call == "pvalue") {
    const Rational at = loosened(arguments["at"].number(), -arguments.whole("at_is_float", 0));
    return schema::record_of(pvalue(statistic, arguments.design(), at, settings));
  }
  return schema::record_of(request.blocks.cells.empty()
                               ? test(statistic, request.groups, settings)
                               : test(statistic, request.blocks, settings));
}

void run_interruptibly(const std::function<void(const std::atomic<bool>&)>& work,
                       const std::function<bool()>& interrupted) {
  std::atomic<bool> cancel = false;
  std::future<void> running;
  try {
    running = std::async(std::launch::async, work, std::cref(cancel));
  } catch (const std::system_error&) {
    return work(cancel);  // the system has no thread to spare
  }
  while (running.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (!cancel && interrupted()) cancel = true;
  }
  if (cancel) throw Cancelled();
  running.get();
}

}  // namespace exactrank::bindings
