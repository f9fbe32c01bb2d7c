// Columns from a program and rows from a file are selected, ordered and dropped alike.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "api/api.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

struct Performed {
  api::Reply reply;
  report::Json result;
};

Performed perform_test(api::Request request) {
  std::ostringstream out;
  api::Reply reply = api::perform(std::move(request), {.out = out, .takes_results = true});
  report::Json result = report::json_of(reply.result);
  return {std::move(reply), std::move(result)};
}

api::Request request_of(const std::string& statistic, Study study) {
  return {"test", {{"statistic", {"statistic", {statistic}}}}, std::move(study)};
}

}  // namespace

TEST_CASE("a program's columns give what the same rows in a file do", "[commands]") {
  RandomDesigns random(5);
  const std::vector<std::string> names{"mid", "low", "top", "none"};
  for (int round = 0; round < 30; ++round) {
    api::Request request = request_of("jonckheere", {.group = {names}});
    request.options["group_order"] = {"group_order", {"appearance"}};
    std::string file = "group,value\n";
    for (int row = 0; row < 14; ++row) {
      const bool labelled = row < 8 || random.between(0, 3) > 0;
      const int place = row < 8 ? row % 4 : random.between(0, 3);
      request.study.outcome.push_back(random.between(1, 30) + 0.5);
      request.study.group.of_row.push_back(labelled ? place : -1);
      file += fmt::format("{},{}\n", labelled ? names[place] : "", request.study.outcome.back());
    }
    std::vector<std::string> order = names;
    std::rotate(order.begin(), order.begin() + random.between(0, 3), order.end());
    order.resize(random.between(2, 4));
    request.options["order"] = {"order", order};
    request.options["control"] = {"control", {order.back()}};
    INFO(file);

    const report::Json printed =
        run_line(fmt::format("test jonckheere - --format json --order {} --control {}",
                             fmt::join(order, ","), order.back()),
                 file)
            .json();
    const Performed own = perform_test(request);
    CHECK(own.result["p"] == printed["p"]);
    for (std::size_t j = 0; j < order.size(); ++j) {
      for (const char* key : {"label", "size", "mean"})
        CHECK(own.result["groups"][j][key] == printed["summaries"][j][key]);
    }
    CHECK(own.result["groups"].size() == order.size());
    CHECK(own.result["groups"][0]["label"] == order.back());
    CHECK(own.reply.notes.size() == printed["notes"].size());
    CHECK(own.reply.warnings.empty() == (file.find("\n,") == std::string::npos));
  }
}

TEST_CASE("an order of the alphabet gets a warning where the order matters", "[commands]") {
  const auto warnings = [](const std::string& statistic) {
    api::Request request = request_of(statistic, Study::of(Groups{{1, 2}, {3, 4}, {5, 6}}));
    request.options["group_order"] = {"group_order", {"alphabet"}};
    return perform_test(request).reply.warnings;
  };
  CHECK_THAT(warnings("jonckheere").at(0), has("alphabetical order: 1, 2, 3"));
  CHECK(warnings("kruskal-wallis").empty());
}

TEST_CASE("columns that do not fit each other are refused", "[commands]") {
  const auto refusal = [](Study study) {
    perform_test(request_of("mann-whitney", std::move(study)));
  };
  const Labels two{{"a", "b"}, {0, 0, 1}};
  CHECK_THROWS_AS(refusal({{1, 2}, two}), InvalidInput);
  CHECK_THROWS_AS(refusal({{1, 2, 3, 4}, two}), InvalidInput);
  CHECK_THROWS_AS(refusal({{1, 2, 3}, {{"a", "b"}, {0, 1, 2}}}), InvalidInput);
  CHECK_THROWS_AS(refusal({.outcome = {1, 2, 3}, .group = two, .count = {1}}), InvalidInput);
  CHECK_THROWS_AS(refusal({{1, 2, 3}, two, {{"x"}, {0}}}), InvalidInput);
  CHECK_THROWS_AS(refusal({{1, 2, 3}, two, {{"x"}, {0, 0, 0}}}), InvalidInput);
}

}  // namespace exactrank::testing
