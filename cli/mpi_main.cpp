// exactrank over MPI: every process runs the same command, and the first one writes the result.
#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <string>
#include <thread>
#include <vector>

#include "cli/run.hpp"
#include "platform/console.hpp"
#include "platform/process.hpp"

namespace {

namespace platform = exactrank::platform;

class MpiCluster final : public exactrank::Cluster {
 public:
  MpiCluster() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &size_on_machine_);
    MPI_Comm_free(&machine);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int size_on_machine() const override { return size_on_machine_; }

  std::function<void()> send(const std::vector<Transfer>& transfers) override {
    return start(transfers, MPI_Isend);
  }
  void receive(const std::vector<Transfer>& transfers) override { start(transfers, MPI_Irecv)(); }

 private:
  /// Returns a function that waits for the transfers.
  template <class Post>
  static std::function<void()> start(const std::vector<Transfer>& transfers, const Post& post) {
    constexpr std::size_t longest = 1 << 30;  // MPI counts are ints
    std::vector<MPI_Request> requests;
    for (const auto& [peer, bytes] : transfers) {
      for (std::size_t at = 0; at < bytes.size(); at += longest) {
        post(&bytes[at], static_cast<int>(std::min(+longest, bytes.size() - at)), MPI_BYTE, peer, 0,
             MPI_COMM_WORLD, &requests.emplace_back());
      }
    }
    return [requests]() mutable {
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    };
  }

  int rank_ = 0;
  int size_ = 1;
  int size_on_machine_ = 1;
};

/// On one machine shared memory is all that is needed, and Open MPI's search for network hardware
/// would double the time to start.
void skip_network_search() {
  const std::string all = platform::environment_variable("OMPI_COMM_WORLD_SIZE");
  if (!all.empty() && all == platform::environment_variable("OMPI_COMM_WORLD_LOCAL_SIZE"))
    platform::default_environment_variable("OMPI_MCA_pml", "ob1");
}

/// Open MPI may bind a process to one core, and some versions of Slurm give a step one core for
/// each task, whatever the job has. The first such process says so.
void warn_if_confined(const MpiCluster& cluster, const std::vector<std::string>& words) {
  const std::string allotted = platform::environment_variable("SLURM_CPUS_PER_TASK");
  const int share = allotted.empty() ? platform::allowed_cores(true) / cluster.size_on_machine()
                                     : std::atoi(allotted.c_str());
  const int own = platform::allowed_cores(false);
  const bool chosen = std::ranges::any_of(
      words, [](const std::string& word) { return word.starts_with("--threads"); });
  int first = !chosen && own > 0 && own < share ? cluster.rank() : cluster.size();
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first != cluster.rank()) return;
  std::cerr << fmt::format(
      "note: process {} is confined to {} of its {} cores; give mpirun --bind-to none, or srun "
      "--cpus-per-task\n",
      first, own, share);
}

/// Bad arguments fail every process alike. Any other failure leaves the rest waiting for this one.
bool all_have_failed(MPI_Comm failures) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &request);
  int all = 0;
  for (int wait = 0; all == 0 && wait < 200; ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    MPI_Test(&request, &all, MPI_STATUS_IGNORE);
  }
  return all != 0;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace exactrank::cli;
  platform::survive_file_size_limit();
  skip_network_search();
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  MpiCluster cluster;
  Environment environment{std::cin, std::cout, std::cerr, false, &cluster};
  const std::vector<std::string> words(argv + 1, argv + argc);
  warn_if_confined(cluster, words);
  const auto [status, error] = run(words, environment);
  if (status != done && !all_have_failed(failures)) {
    std::cerr << "exactrank-mpi: process " + std::to_string(cluster.rank()) + " failed: " + error +
                     '\n';
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  if (status != done && cluster.rank() == 0) std::cerr << "exactrank-mpi: " + error + '\n';
  MPI_Finalize();
  return status;
}
