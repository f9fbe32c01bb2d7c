// What the library assumes of the machine, and of the program that calls it.
#include <pthread.h>

#include <atomic>
#include <cfenv>
#include <chrono>
#include <climits>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "engine/runtime/threads.hpp"
#include "platform/machine.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

void on_small_stack(const std::function<void()>& work) {
  std::packaged_task<void()> task(work);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  REQUIRE(pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
  const auto run = [](void* own) -> void* {
    (*static_cast<std::packaged_task<void()>*>(own))();
    return nullptr;
  };
  std::future<void> outcome = task.get_future();
  pthread_t thread{};
  REQUIRE(pthread_create(&thread, &attributes, run, &task) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  outcome.get();
}

/// False if that many threads do not arrive within a minute.
bool meet(std::atomic<int>& arrived, int threads) {
  ++arrived;
  for (int wait = 0; arrived < threads && wait < 60'000; ++wait)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return arrived == threads;
}

/// The memory and the cores that these files allow.
std::pair<std::uint64_t, int> limits_with(const std::string& groups,
                                          const std::map<std::string, std::string>& files) {
  const Scratch root;
  const auto add = [&root](const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(root.path(name)).parent_path());
    write_file(root.path(name), text + "\n");
  };
  add("proc/self/cgroup", groups);
  for (const auto& [name, text] : files) add("sys/fs/cgroup/" + name, text);
  return {platform::control_group_memory(root.path()), platform::control_group_cores(root.path())};
}

}  // namespace

TEST_CASE("the tightest control group sets the memory and the cores", "[host]") {
  using Limits = std::pair<std::uint64_t, int>;
  CHECK(limits_with("0::/", {{"cpu.max", "max 100000"}, {"memory.max", "max"}}) ==
        Limits{UINT64_MAX, INT_MAX});
  CHECK(limits_with("0::/pod/a:b", {{"cpu.max", "800000 100000"},
                                    {"pod/cpu.max", "250000 100000"},
                                    {"pod/a:b/cpu.max", "max 100000"},
                                    {"pod/memory.max", "5000"},
                                    {"pod/a:b/memory.max", "3000"}}) == Limits{3000, 3});
  CHECK(limits_with("0::/", {{"memory.max", "5000"}, {"memory.high", "4000"}}).first == 4000);
  CHECK(limits_with("5:cpuset:/other\n4:cpu,cpuacct:/job\n3:memory:/job",
                    {{"cpu/cpu.cfs_quota_us", "-1"},
                     {"cpu/cpu.cfs_period_us", "100000"},
                     {"cpu/job/cpu.cfs_quota_us", "200000"},
                     {"cpu/job/cpu.cfs_period_us", "100000"},
                     {"cpu/other/cpu.cfs_quota_us", "1000"},
                     {"cpu/other/cpu.cfs_period_us", "100000"},
                     {"memory/memory.limit_in_bytes", "7000"}}) == Limits{7000, 2});
}

TEST_CASE("a host's floating-point settings change no result, and are put back", "[host]") {
  const auto find = [] {
    return pvalue(Statistic::jonckheere, Design::one_way({40, 50, 60}), 4400,
                  {.method = Method::numerical})
        .log10_p;
  };
  const double expected = find();
  std::fenv_t own{};
  std::fegetenv(&own);
#if defined(__x86_64__) && defined(__GLIBC__)
  std::fenv_t narrow = own;
  narrow.__control_word &= 0xFCFF;  // A `long double` then has the digits of a `float`.
  std::fesetenv(&narrow);
#endif
  std::fesetround(FE_DOWNWARD);
  const double found = find();
  const int rounding = std::fegetround();
  std::fesetenv(&own);
  CHECK_THAT(found, near(expected, 1e-12));
  CHECK(rounding == FE_DOWNWARD);
}

TEST_CASE("every thread of a call joins in, even after it has been idle", "[host]") {
  for (const int threads : {1, 2, 3, 6}) {
    std::atomic<int> arrived = 0;
    std::atomic<int> met = 0;
    engine::run_on_threads(threads, [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      engine::parallel_each(threads, [&](std::size_t /*item*/) {
        if (meet(arrived, threads)) ++met;
      });
    });
    CHECK(met == threads);
  }
  const auto fail = [](std::size_t item) {
    if (item == 700) throw Cancelled();
  };
  CHECK_THROWS_AS(engine::run_on_threads(3, [&] { engine::parallel_each(1000, fail); }), Cancelled);
}

TEST_CASE("a call's threads have ended when it returns, so that a fork can catch none", "[host]") {
  const auto owned = std::make_shared<int>();
  std::atomic<int> arrived = 0;
  const std::thread::id caller = std::this_thread::get_id();
  const auto hold_until_exit = [&](std::size_t /*item*/) {
    thread_local std::shared_ptr<int> held;
    if (std::this_thread::get_id() != caller) held = owned;
    meet(arrived, 2);
  };
  engine::run_on_threads(2, [&] {
    engine::parallel_each(2, hold_until_exit);
    CHECK(owned.use_count() == 2);
  });
  CHECK(owned.use_count() == 1);
}

TEST_CASE("a call needs no more than 256 KiB of stack", "[host][large]") {
  const Design deep = Design::one_way({1, 7979}, std::vector(3990, 2));
  const TableRequest request{{deep}, {{1, 20}}};
  std::string found;
  on_small_stack([&] {
    found =
        table_text(Statistic::kruskal_wallis, request, {.algorithm = "enumerate", .threads = 1});
  });
  CHECK(found == table_text(Statistic::kruskal_wallis, request, {.verify = true}));

  RandomDesigns random(17);
  for (const StatisticInfo& info : counted_statistics()) {
    const Design design = random.next(info, true, 1e6);
    for (const Method method : {Method::exact, Method::monte_carlo})
      CHECK_NOTHROW(on_small_stack([&] {
        pvalue(info.statistic, design, 2, {.method = method, .threads = 1, .draws = 100});
      }));
  }
  for (const Workload& work : workloads()) {
    CHECK_NOTHROW(
        on_small_stack([&] { return work.run({.algorithm = work.algorithm, .threads = 1}); }));
  }
}

}  // namespace exactrank::testing
