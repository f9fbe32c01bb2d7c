#include <functional>
#include <string>
#include <vector>

#include "engine/planning/saved_work.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/processes.hpp"

namespace exactrank::testing {

TEST_CASE("verification names two different algorithms, and changes no result", "[library]") {
  for (Workload& work : workloads()) {
    INFO(work.algorithm);
    work.request.designs = {work.request.designs.front(), work.request.designs.back()};
    const Options options{.algorithm = work.algorithm, .verify = true};
    const std::string note =
        work.threshold
            ? pvalue(work.statistic, work.request.designs.front(), *work.threshold, options)
                  .notes.at(0)
            : table(work.statistic, work.request, options).back().notes.at(0);
    CHECK_THAT(note, has("Verified: " + work.algorithm + " and "));
    CHECK_THAT(note, !has("and " + work.algorithm));
    CHECK(work.run(options) == work.run({}));
  }
  CHECK(distribution(Statistic::page, Design::two_way(3, 4), {.verify = true}).notes().size() == 1);
}

TEST_CASE("verification catches a count that is wrong by one", "[library]") {
  const Design design = Design::one_way({4, 5, 6});
  const TableRequest request{{design}, {{1, 20}}};
  const std::vector<std::function<void(const Options&)>> calls{
      [&](const Options& options) { table(Statistic::kruskal_wallis, request, options); },
      [&](const Options& options) { pvalue(Statistic::kruskal_wallis, design, 3, options); },
      [&](const Options& options) { distribution(Statistic::kruskal_wallis, design, options); }};
  for (const auto& call : calls) {
    const Scratch folder;
    call({.algorithm = "interpolation", .checkpoint = folder.path()});
    const Options verifying{.checkpoint = folder.path(), .verify = true};
    call(verifying);

    engine::Checkpoint saved(folder.path(), 0, engine::Communicator());
    engine::Answer answer = engine::Reader(*saved.recall(engine::answer_name(0))).answer();
    for (engine::Point& point : answer.points) --point.tail;
    std::string bytes;
    engine::Writer(bytes).answer(answer);
    saved.remember(engine::answer_name(0), bytes);
    saved.save();
    CHECK_THROWS_WITH(call(verifying), has("verification failed: interpolation and "));
  }
}

TEST_CASE("what cannot be verified is refused at once", "[library]") {
  const auto plan = [](Statistic statistic, int size, const Options& options) {
    return plan_table(statistic, {{Design::one_way({size, size, size})}, {{1, 20}}}, options);
  };
  const Statistic h = Statistic::kruskal_wallis;
  CHECK(plan(h, 70, {.memory = 1 << 30}).algorithm == "interpolation");
  CHECK_THROWS_AS(plan(h, 70, {.memory = 1 << 30, .verify = true}), LimitExceeded);
  CHECK_THROWS_WITH(plan(h, 3, {.method = Method::monte_carlo, .verify = true}), has("only exact"));
  CHECK_THROWS_WITH(plan(Statistic::tukey, 3, {.verify = true}), has("no permutation test"));
}

}  // namespace exactrank::testing
