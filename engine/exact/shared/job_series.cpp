// Jobs that one sweep passes through, each on the way to the next.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

const Layout& most_blocks(Jobs jobs) {
  const auto blocks = [](const Job& job) { return job.kernel->layout().block_count(); };
  return std::ranges::max_element(jobs, {}, blocks)->kernel->layout();
}

bool share_first_blocks(Jobs jobs) {
  const std::vector<Block>& all = most_blocks(jobs).blocks;
  const auto begins_all = [&all](const Job& job) {
    const std::vector<Block>& own = job.kernel->layout().blocks;
    const auto [last, other] = std::ranges::mismatch(own, all);
    if (job.kernel->traits().summary.part_count() > 1) return false;
    if (last == own.end()) return true;
    return last + 1 == own.end() && other != all.end() &&
           *other == Block{last->sizes, last->listed, std::max(last->repeat, other->repeat),
                           last->weight, last->divisor};
  };
  return jobs.size() == 1 ||
         (!most_blocks(jobs).one_way() && std::ranges::all_of(jobs, begins_all));
}

void deliver_at_block(Jobs jobs, std::int64_t blocks, const Deliver& deliver,
                      const std::function<Answer(const Job&)>& answer) {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (jobs[i].kernel->layout().block_count() == blocks) deliver(i, answer(jobs[i]));
  }
}

void add_tallies(Cost& cost, Jobs jobs, const std::function<Cost(const Job&)>& cost_of) {
  constexpr std::size_t sampled_jobs = 500;  // so that planning takes milliseconds
  constexpr std::size_t many_jobs = 100;     // enough to be tallied side by side
  const std::size_t stride = jobs.size() / sampled_jobs + 1;
  double bytes = 0;
  for (std::size_t i = jobs.size() - 1; i < jobs.size(); i -= stride) {
    const Cost one = cost_of(jobs[i]);
    cost.parallel += one.parallel * static_cast<double>(stride);
    (jobs.size() > many_jobs ? cost.parallel : cost.serial) +=
        one.serial * static_cast<double>(stride);
    bytes = std::max(bytes, one.bytes);
  }
  cost.bytes += bytes;
}

}  // namespace exactrank::engine
