#include "tests/support/processes.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

namespace exactrank::testing {
namespace {

struct Mailboxes {
  std::mutex mutex;
  std::condition_variable arrival;
  std::map<std::pair<int, int>, std::deque<std::vector<std::byte>>> letters;
};

/// A process that is a thread.
class ThreadCluster final : public Cluster {
 public:
  ThreadCluster(Mailboxes& mail, int rank, int size, std::function<void(int)> on_send)
      : mail_(&mail), rank_(rank), size_(size), on_send_(std::move(on_send)) {}

  [[nodiscard]] int rank() const override { return on_own_thread(rank_); }
  [[nodiscard]] int size() const override { return on_own_thread(size_); }
  [[nodiscard]] int size_on_machine() const override { return on_own_thread(1); }

  std::function<void()> send(const std::vector<Transfer>& sends) override {
    if (on_send_) on_send_(rank());
    const std::lock_guard lock(mail_->mutex);
    for (const auto& [peer, bytes] : sends)
      mail_->letters[{rank_, peer}].emplace_back(bytes.begin(), bytes.end());
    mail_->arrival.notify_all();
    return [] {};
  }

  void receive(const std::vector<Transfer>& receives) override {
    std::unique_lock lock(mail_->mutex);
    for (const auto& [peer, bytes] : receives) {
      auto& box = mail_->letters[{peer, rank()}];
      if (!mail_->arrival.wait_for(lock, std::chrono::minutes(1),
                                   [&box] { return !box.empty(); }) ||
          box.front().size() != bytes.size()) {
        throw std::logic_error("the processes are out of step");
      }
      std::ranges::copy(box.front(), bytes.begin());
      box.pop_front();
    }
  }

 private:
  /// Holds the library to its promise.
  [[nodiscard]] int on_own_thread(int answer) const {
    if (std::this_thread::get_id() != thread_) throw std::logic_error("a worker used the cluster");
    return answer;
  }

  std::thread::id thread_ = std::this_thread::get_id();
  Mailboxes* mail_;
  int rank_;
  int size_;
  std::function<void(int)> on_send_;
};

}  // namespace

std::vector<std::string> on_processes(int count, const std::function<std::string(Cluster&)>& work,
                                      const std::function<void(int)>& on_send) {
  Mailboxes mail;
  std::vector<std::future<std::string>> running(count);
  for (int rank = 0; rank < count; ++rank) {
    running[rank] = std::async(std::launch::async, [&, rank] {
      ThreadCluster cluster(mail, rank, count, on_send);
      return work(cluster);
    });
  }
  std::vector<std::string> results(count);
  std::ranges::transform(running, results.begin(), [](auto& result) { return result.get(); });
  return results;
}

}  // namespace exactrank::testing
