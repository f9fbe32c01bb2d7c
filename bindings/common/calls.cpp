#include "bindings/common/calls.hpp"

#include <future>
#include <limits>
#include <sstream>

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

  [[nodiscard]] std::string text(const std::string& name) const {
    if (texts(name).size() != 1) throw InvalidInput(name + " must be a single value");
    return texts(name).front();
  }

  [[nodiscard]] Rational number(const std::string& name) const {
    return to_number(name, text(name));
  }

  [[nodiscard]] std::vector<Rational> numbers(const std::string& name) const {
    std::vector<Rational> numbers;
    for (const std::string& item : texts(name)) numbers.push_back(to_number(name, item));
    return numbers;
  }

  template <class Integer>
  [[nodiscard]] Integer whole(const std::string& name, Integer otherwise) const {
    return has(name) ? to_whole<Integer>(name, text(name)) : otherwise;
  }

  [[nodiscard]] std::vector<int> wholes(const std::string& name) const {
    return to_wholes(name, texts(name));
  }

  [[nodiscard]] Statistic statistic() const { return statistic_named(text("statistic")); }

  [[nodiscard]] Options options() const {
    Options options{.cancel = cancel_};
    if (has("method")) options.method = method_named(text("method"));
    if (has("algorithm")) options.algorithm = text("algorithm");
    if (has("checkpoint")) options.checkpoint = text("checkpoint");
    options.threads = whole("threads", options.threads);
    options.memory = whole("memory", options.memory);
    options.seed = whole("seed", options.seed);
    options.draws = whole("draws", options.draws);
    return options;
  }

  /// What tests and estimates share.
  template <class DataOptions>
  [[nodiscard]] DataOptions data_options() const {
    DataOptions own{options()};
    if (has("alpha")) own.alpha = number("alpha");
    if (has("digits")) own.digits = whole("digits", 0);
    own.labels = texts("labels");
    return own;
  }

  [[nodiscard]] Design design(int treatments, int blocks) const {
    Design design{wholes("sizes"), wholes("ties"),         whole("peak", 0),  treatments,
                  blocks,          whole("replicates", 1), rows("block_ties")};
    for (const std::vector<int>& row : rows("layout"))
      design.observed.emplace_back(row.begin(), row.end());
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
      return designs;
    }
    if (!has("treatments") || !has("blocks")) return {design()};
    for (const int treatments : wholes("treatments")) {
      for (const int blocks : wholes("blocks")) designs.push_back(design(treatments, blocks));
    }
    return designs;
  }

 private:
  static Rational to_number(const std::string& name, const std::string& text) {
    try {
      return parse_rational(text);
    } catch (const InvalidInput&) {
      throw InvalidInput(name + " must be a number, but is '" + text + "'");
    }
  }

  template <class Integer>
  static Integer to_whole(const std::string& name, const std::string& text) {
    const Rational number = to_number(name, text);
    if (denominator(number) != 1 || number < 0)
      throw InvalidInput(name + " must be a whole number from 0 up, but is " + text);
    if (number > std::numeric_limits<Integer>::max())
      throw LimitExceeded(name + " is beyond every limit: " + text);
    return static_cast<Integer>(numerator(number));
  }

  static std::vector<int> to_wholes(const std::string& name,
                                    const std::vector<std::string>& texts) {
    std::vector<int> numbers;
    numbers.reserve(texts.size());
    for (const std::string& item : texts) numbers.push_back(to_whole<int>(name, item));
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

TestResult perform_test(const Arguments& arguments, const Request& request) {
  auto options = arguments.data_options<TestOptions>();
  if (arguments.has("alternative"))
    options.alternative = alternative_named(arguments.text("alternative"));
  options.peak = arguments.whole("peak", 0);
  const std::string adjust = arguments.has("adjust") ? arguments.text("adjust") : "bonferroni";
  if (adjust != "bonferroni" && adjust != "holm")
    throw InvalidInput("adjust must be bonferroni or holm, but is '" + adjust + "'");
  options.adjust = adjust == "holm" ? Adjustment::holm : Adjustment::bonferroni;
  return request.blocks.cells.empty() ? test(arguments.statistic(), request.groups, options)
                                      : test(arguments.statistic(), request.blocks, options);
}

}  // namespace

Rational loosened(const Rational& number, int side) {
  return number + side * abs(number) / 1'000'000'000'000;
}

Distribution distribution_for(const Request& request, const std::atomic<bool>& cancel) {
  const Arguments arguments(request, cancel);
  return distribution(arguments.statistic(), arguments.design(), arguments.options());
}

Node perform(const std::string& call, const Request& request, const std::atomic<bool>& cancel) {
  const Arguments arguments(request, cancel);
  if (call == "test") return node_of(perform_test(arguments, request));
  if (call == "distribution") return node_of(distribution_for(request, cancel));
  if (call == "table")
    return node_of(table(arguments.statistic(), {arguments.designs(), arguments.numbers("alpha")},
                         arguments.options()));
  if (call == "pvalue") {
    const Rational at = loosened(arguments.number("at"), -arguments.whole("at_is_float", 0));
    return node_of(pvalue(arguments.statistic(), arguments.design(), at, arguments.options()));
  }
  if (call == "estimate") {
    auto options = arguments.data_options<EstimateOptions>();
    options.contrast = arguments.numbers("contrast");
    return node_of(estimate(request.groups, options));
  }
  return node_of(arguments.has("statistic") ? std::vector{describe(arguments.statistic())}
                                            : statistics());
}

void run_interruptibly(const std::function<void(const std::atomic<bool>&)>& work,
                       const std::function<bool()>& interrupted) {
  std::atomic<bool> cancel = false;
  std::future<void> running = std::async(std::launch::async, work, std::cref(cancel));
  while (running.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (!cancel && interrupted()) cancel = true;
  }
  if (cancel) throw Cancelled();
  running.get();
}

}  // namespace exactrank::bindings
