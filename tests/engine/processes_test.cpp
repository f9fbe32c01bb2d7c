#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/processes.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {

TEST_CASE("every algorithm has a workload", "[processes]") {
  const std::vector<Workload> all = workloads();
  for (const std::string_view name : algorithms()) {
    INFO(name);
    CHECK(std::ranges::count(all, name, &Workload::algorithm) > 0);
  }
}

TEST_CASE("every process of a cluster gets the answer of one process", "[processes]") {
  for (const Workload& work : workloads()) {
    const std::string expected = work.run({.algorithm = work.algorithm});
    for (const int size : {2, 5}) {
      INFO(work.algorithm << " on " << size << " processes");
      const auto share = [&work](Cluster& cluster) {
        return work.run({.algorithm = work.algorithm, .threads = 1, .cluster = &cluster});
      };
      CHECK(on_processes(size, share) == std::vector(size, expected));
    }
  }
}

TEST_CASE("workers leave the cluster to the calling thread", "[processes]") {
  const TableRequest waves{one_way_designs(Statistic::jonckheere, {{3, 3}, 18}), {{1, 20}}};
  const auto share = [&waves](Cluster& cluster) {
    return table_text(Statistic::jonckheere, waves, {.cluster = &cluster});
  };
  CHECK(on_processes(2, share).back() == table_text(Statistic::jonckheere, waves));
}

}  // namespace exactrank::testing
