// The C interface, through its shared library.
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "exactrank/exactrank.h"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

report::Json reply_of(char* reply) {
  return report::Json::parse(std::unique_ptr<char, void (*)(char*)>(reply, exactrank_free).get());
}

report::Json call_c(const std::string& request) {
  return reply_of(exactrank_call(request.c_str()));
}

}  // namespace

TEST_CASE("a call gives the command line's JSON", "[c]") {
  report::Json reply = call_c(
      R"({"command": "test", "statistic": "dunn", "alpha": 0.1, "data": {"b": [2.9, null, 3.0], "a": [3.8, 2.7]}})");
  report::Json printed =
      run_line("test dunn - --alpha 0.1 --format json", "b,a\n2.9,3.8\nNA,2.7\n3.0,\n").json();
  reply["read"] = printed["read"];
  CHECK(reply == printed);
  CHECK(call_c(
            R"({"command": "table", "statistic": "friedman", "treatments": 3.0, "blocks": "4..5"})")
            ["rows"] ==
        run_line("table friedman --treatments 3 --blocks 4..5 --format json").json()["rows"]);
}

TEST_CASE("data may be in blocks, or be many outcomes", "[c]") {
  CHECK(call_c(R"({"command": "test", "statistic": "page", "data": [[1, 1], [2, 2], [3, 3]]})")
            ["total"] == "36");
  CHECK(
      call_c(
          R"({"command": "test", "statistic": "van-elteren", "data": [[[1, 2], 1], [[3], [2, 3]]]})")
          ["total"] == "9");
  const report::Json scan = call_c(
      R"({"command": "scan", "statistic": "mann-whitney", "data": {"x": [1, 4, 2, 3]}, "groups": ["a", "b", "a", "b"]})");
  CHECK((scan["rows"][0]["outcome"] == "x" && scan["rows"][0]["tail_count"] == "2"));
}

TEST_CASE("a reply may carry reports and drawings", "[c]") {
  const report::Json attached = call_c(
      R"({"command": "test", "statistic": "mann-whitney", "data": {"<i>": [1.5, 2], "b": [3, 4]},
                                          "attach": ["html", "csv", "figure", "plot"]})")
      ["attachments"];
  CHECK_THAT(attached["html"].get<std::string>(), has("<td>&lt;i&gt;</td>") && !has("<i>"));
  CHECK_THAT(attached["csv"].get<std::string>(), has("statistic,alternative"));
  for (const char* drawing : {"figure", "plot"})
    CHECK_THAT(attached[drawing].get<std::string>(), has("</svg>"));
}

TEST_CASE("a bad request gets an error of its kind, whatever its bytes", "[c]") {
  CHECK(reply_of(exactrank_call(nullptr))["kind"] == "input");
  CHECK(call_c(std::string(100'000, '['))["kind"] == "input");
  CHECK(call_c(R"({"command": "dist", "statistic": "friedman", "treatments": 30, "blocks": 30})")
            ["kind"] == "limit");
  CHECK_THAT(call_c(R"({"command": "estimate", "data": [[1], [2]], "alhpa": 0.1})")["error"]
                 .get<std::string>(),
             has("alhpa"));
  const std::string sound =
      R"({"command": "test", "statistic": "friedman", "alpha": 0.1, "labels": ["a", "b"], "data": [[1, 2], [3, null]]})";
  const std::vector<std::string> pieces{"[", "]",     "[]",   "{}",   "\"", "null",
                                        "-", "1e999", "\xFF", "true", ""};
  RandomDesigns random(5);
  for (int round = 0; round < 1000; ++round) {
    std::string request = sound;
    request.replace(random.between(0, static_cast<int>(sound.size())), random.between(0, 4),
                    pieces[random.between(0, 10)]);
    INFO(request);
    REQUIRE(call_c(request).value("kind", "input") == "input");
  }
}

TEST_CASE("a doubtful file's readings come as options", "[c]") {
  const Scratch scratch;
  write_file(scratch.path("counts.csv"), "arm,poor,fair,good\na,3,2,0\nb,0,1,3\n");
  report::Json request{
      {"command", "test"}, {"statistic", "mann-whitney"}, {"file", scratch.path("counts.csv")}};
  request.update(call_c(request.dump())["choices"][0]["options"]);
  CHECK(call_c(request.dump())["sizes"] == report::Json{5, 4});
}

TEST_CASE("the watcher runs on the calling thread, and can cancel", "[c]") {
  struct Seen {
    std::thread::id thread = std::this_thread::get_id();
    bool same = true;
  } seen;
  const auto watch = [](double done, void* context) {
    Seen& own = *static_cast<Seen*>(context);
    own.same = own.same && own.thread == std::this_thread::get_id();
    return done > 0 ? 1 : 0;
  };
  const char* request =
      R"({"command": "dist", "statistic": "kruskal-wallis", "sizes": [7, 7, 7, 7], "method": "monte-carlo", "draws": 2000000000})";
  CHECK(reply_of(exactrank_call_watched(request, watch, &seen))["kind"] == "cancelled");
  CHECK(seen.same);
}

}  // namespace exactrank::testing
