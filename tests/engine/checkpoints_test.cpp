#include <cstdint>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "engine/runtime/checkpoint_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/processes.hpp"

namespace exactrank::testing {
namespace {

constexpr const char* checkpoint_name = "process-0.checkpoint";

/// How many saves there have been: the fourth word of a process's file.
std::uint64_t saves_in(const std::string& folder, int rank = 0) {
  const std::string bytes = read_file(folder + "/process-" + std::to_string(rank) + ".checkpoint");
  std::uint64_t generation = 0;
  if (bytes.size() >= 32) std::memcpy(&generation, &bytes[24], sizeof generation);
  return generation;
}

/// Saves after every step, and stops once there have been `last_save` saves; the result is then
/// empty. A run that redoes no step ends with as many saves as an unbroken one. With `verify`,
/// the saves that count are those of the second algorithm.
std::string run_saving(const Workload& work, const std::string& folder, int processes,
                       std::uint64_t last_save = -1, bool verify = false) {
  const std::string watched = verify ? folder + "/verify" : folder;
  const auto share = [&](Cluster& cluster) -> std::string {
    try {
      return work.run({.algorithm = work.algorithm,
                       .checkpoint = folder,
                       .checkpoint_seconds = 0,
                       .cluster = &cluster,
                       .verify = verify});
    } catch (const Cancelled&) {
      return "";
    }
  };
  return on_processes(processes, share,
                      [&](int rank) {
                        if (saves_in(watched, rank) >= last_save) throw Cancelled();
                      })
      .front();
}

struct StoredRun {
  std::string name;
  Workload work;
  std::uint64_t steps;  ///< of a sweep
  std::uint64_t steps_left;
  int processes = 1;
};

/// No algorithm is named, and for most of these the planner would take another.
void check_resumed(int format, StoredRun run) {
  INFO(run.name);
  const Scratch folder;
  copy_folder(EXACTRANK_SOURCE_DIR "/tests/checkpoints/" + std::to_string(format) + "/" + run.name,
              folder.path());
  const std::uint64_t before = saves_in(folder.path());
  const std::string saved_with = std::exchange(run.work.algorithm, "auto");
  if (run.processes == 1 && saved_with != "product") {
    CHECK_THAT(run.work.plan({.checkpoint = folder.path()}).algorithm, has(saved_with));
  }
  CHECK(run_saving(run.work, folder.path(), run.processes) == run.work.run({}));
  // One save ends the job, and the tail sweep goes on to further whole sweeps.
  CHECK((saves_in(folder.path()) - before - 1) % run.steps == run.steps_left);
}

Workload one_table(Statistic statistic, const Design& design, const std::string& algorithm) {
  return {statistic, {{design}, {{1, 10}, {1, 100}}}, algorithm};
}

std::vector<StoredRun> format_2_runs() {
  const Statistic h = Statistic::kruskal_wallis;
  const Design tied = Design::one_way({3, 3, 4, 4}, {2, 1, 3, 1, 4, 1, 2});
  return {{"two-processes-tied", one_table(h, tied, "rank-sum-sweep"), 14, 8, 2},
          {"evaluated-ball", one_table(h, Design::one_way({11, 12, 14}), "interpolation"), 2, 1},
          {"one-prime-known",
           one_table(Statistic::nemenyi, Design::two_way(4, 14), "interpolation"), 4, 2},
          {"short-of-a-block",
           one_table(Statistic::friedman, Design::two_way(7, 2), "interpolation"), 2, 1},
          {"both-halves", workloads()[17], 9, 7},
          {"window", workloads()[18], 6, 4}};
}

}  // namespace

TEST_CASE("work that is stopped again and again takes each step once", "[checkpoints]") {
  for (const Workload& work : workloads()) {
    for (const int processes : {1, 2}) {
      INFO(work.algorithm << " on " << processes << " processes");
      const Scratch unbroken;
      const std::string expected = run_saving(work, unbroken.path(), processes);
      const std::uint64_t saves = saves_in(unbroken.path());
      const Scratch folder;
      for (std::uint64_t stop = 2; stop < saves; stop += 1 + saves / 5) {
        REQUIRE(run_saving(work, folder.path(), processes, stop).empty() !=
                (saves_in(folder.path()) == saves));
      }
      CHECK(run_saving(work, folder.path(), processes) == expected);
      CHECK(saves_in(folder.path()) <= saves + 1);
    }
  }
}

TEST_CASE("a verification that is stopped goes on from its own last save", "[checkpoints]") {
  const Workload work =
      one_table(Statistic::kruskal_wallis, Design::one_way({4, 5, 6}), "enumerate");
  for (const int processes : {1, 2}) {
    const Scratch unbroken;
    const std::string expected = run_saving(work, unbroken.path(), processes, -1, true);
    const std::uint64_t saves = saves_in(unbroken.path("verify"));
    REQUIRE(saves >= 4);
    const Scratch folder;
    REQUIRE(run_saving(work, folder.path(), processes, saves / 2, true).empty());
    CHECK(run_saving(work, folder.path(), processes, -1, true) == expected);
    CHECK(saves_in(folder.path("verify")) == saves);
  }
}

TEST_CASE("checkpoints of format 1 go on from where they were, by their algorithm",
          "[checkpoints]") {
  const std::vector<Workload> all = workloads();
  const Statistic h = Statistic::kruskal_wallis;
  for (const StoredRun& run : std::vector<StoredRun>{
           {"many-designs", all[0], 12, 9},
           {"tied-rank-sums", all[1], 12, 9},
           {"finished-enumeration", all[2], 1, 0},
           {"many-blocks", all[3], 12, 9},
           {"tied-blocks", all[4], 4, 1},
           {"tied-form", all[5], 6, 3},
           {"convolution", all[6], 15, 12},
           {"tail-search", all[7], 14, 11},
           {"unknown-peak", all[8], 10, 7},
           {"products", all[9], 1, 0},
           {"three-processes-untied", one_table(h, Design::one_way({4, 5, 6}), "rank-sum-sweep"),
            15, 8, 3},
           {"three-processes-tied",
            one_table(h, Design::one_way({3, 3, 4, 4}, {2, 1, 3, 1, 4, 1, 2}), "rank-sum-sweep"),
            14, 8, 3}}) {
    check_resumed(1, run);
  }
}

TEST_CASE("checkpoints of format 2 go on from where they were, by their algorithm",
          "[checkpoints]") {
  for (const StoredRun& run : format_2_runs()) check_resumed(2, run);
}

TEST_CASE("a checkpoint that names subset-sums still opens, with its verification",
          "[checkpoints]") {
  const Scratch folder;
  copy_folder(EXACTRANK_SOURCE_DIR "/tests/checkpoints/2/subset-sums", folder.path());
  const Workload work = workloads()[19];
  for (const char* algorithm : {"auto", "rank-sum-sweep"})
    CHECK(work.run({.algorithm = algorithm, .checkpoint = folder.path(), .verify = true}) ==
          work.run({}));
}

TEST_CASE("enumerations of format 1 go on from the middle", "[checkpoints][large]") {
  const Statistic u = Statistic::mann_whitney;
  const std::vector ties{2, 1, 1, 2, 1, 1, 1, 3, 1, 1, 1, 2, 1, 1,
                         1, 1, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1};
  check_resumed(1,
                {"enumerate-untied", one_table(u, Design::one_way({16, 16}), "enumerate"), 3, 1});
  check_resumed(
      1, {"enumerate-tied", one_table(u, Design::one_way({17, 18}, ties), "enumerate"), 2, 1});
}

TEST_CASE("a damaged or foreign checkpoint is refused", "[checkpoints]") {
  const Scratch folder;
  const Options options{.checkpoint = folder.path()};
  const TableRequest request{{Design::one_way({3, 3, 3})}, {{1, 20}}};
  table(Statistic::kruskal_wallis, request, options);
  CHECK_THROWS_WITH(table(Statistic::jonckheere, request, options), has("another job"));
  CHECK_THROWS_WITH(table(Statistic::kruskal_wallis, {request.designs, {{1, 10}}}, options),
                    has("another job"));

  const std::string path = folder.path(checkpoint_name);
  const std::string sound = read_file(path);
  for (std::size_t at = 0; at < sound.size(); at += 7) {
    std::string flipped = sound;
    flipped[at] ^= 4;
    for (const std::string& bytes : {flipped, sound.substr(0, at)}) {
      write_file(path, bytes);
      CHECK_THROWS_WITH(table(Statistic::kruskal_wallis, request, options), has("damaged"));
    }
  }
}

TEST_CASE("the checksum is CRC-64/XZ", "[checkpoints]") {
  CHECK(engine::checksum_of("123456789") == 0x995DC9BBDF1939FA);
}

}  // namespace exactrank::testing
