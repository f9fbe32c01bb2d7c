// The reference algorithm: visit every allocation, or with ties every table of counts.
//
// The top of the tree is cut into prefixes, which are the parallel tasks. What the last few runs
// add to a summary depends only on the groups' remaining counts, so those endings are listed once
// for each such vector, and a leaf costs one vector addition, one key and one table update.
// Source: none; this is the definition of a permutation distribution.
#include <map>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/enumerate/walker.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/runtime/sweep.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// Bounds the memory of a thread's lists of endings at some tens of megabytes.
constexpr std::size_t most_listed_starts = 100'000;
/// Threads add to the shared count of work about once a millisecond.
constexpr double reported_operations = 1e6;

/// One thread's walk and its counts by key.
class LeafCounter {
 public:
  LeafCounter(const Kernel& kernel, const Context& context)
      : kernel_(&kernel),
        context_(&context),
        walker_(kernel),
        steps_(kernel),
        first_ending_(first_ending_run(kernel, walker_.runs())),
        path_(walker_.runs().size() + 1),
        leaf_(walker_.root().summary),
        key_(kernel.traits().key_size),
        table_(key_.size(), walker_.root().weight.size(), context.memory()) {}

  void count_below(const Prefix& prefix) {
    descend(prefix, first_ending_, true, [this](const Prefix& leaf) { count_endings(leaf); });
  }

  void report_work() { context_->spend(std::exchange(unreported_, 0)); }

  CountTable& table() { return table_; }

 private:
  struct Endings {
    std::vector<Coordinate> gains;
    std::vector<std::vector<Word>> weights;
  };

  /// A prefix on the path, in the place of its run.
  struct Frame {
    const Prefix* prefix = nullptr;
    Frame* above = nullptr;
    Cursor cursor{};
    Prefix child{};
  };

  /// Visits the descendants that first reach the run `end`. The path may be thousands of runs long,
  /// so it is not on the stack.
  template <class Visit>
  void descend(const Prefix& root, std::size_t end, bool is_counted_work, const Visit& visit) {
    Frame* frame = nullptr;
    const auto enter = [&](const Prefix& prefix) {
      if (prefix.run >= end) return visit(prefix);
      Frame& own = path_[prefix.run];
      own.prefix = &prefix;
      own.cursor.group = -1;
      own.above = std::exchange(frame, &own);
    };
    for (enter(root); frame != nullptr;) {
      if (!walker_.next_child(*frame->prefix, frame->cursor, frame->child)) {
        frame = frame->above;
        continue;
      }
      if (is_counted_work)
        unreported_ +=
            walker_.runs()[frame->prefix->run].length == 1 ? steps_.single : steps_.split;
      enter(frame->child);
    }
  }

  void list_endings(const Prefix& start, Endings& endings) {
    descend(start, walker_.runs().size(), false, [&endings](const Prefix& leaf) {
      endings.gains.insert(endings.gains.end(), leaf.summary.begin(), leaf.summary.end());
      std::vector<Word>& weight = endings.weights.emplace_back(leaf.weight);
      while (weight.back() == 0) weight.pop_back();
    });
  }

  void count_endings(const Prefix& prefix) {
    context_->check();
    start_ = prefix.remaining;
    start_.push_back(static_cast<int>(prefix.run));
    const auto [found, fresh] = endings_.try_emplace(start_);
    if (fresh) list_endings(walker_.blank(prefix.run, prefix.remaining), found->second);

    const Coordinate* gain = found->second.gains.data();
    for (const std::vector<Word>& weight : found->second.weights) {
      walker_.dealer().join(prefix.summary, gain, leaf_.data());
      gain += leaf_.size();
      kernel_->key(leaf_, key_.data());
      add_product(table_[key_.data()], prefix.weight.data(), table_.words(), weight);
    }
    unreported_ += steps_.lookup + steps_.leaf * static_cast<double>(found->second.weights.size());
    if (unreported_ > reported_operations) report_work();
    if (endings_.size() > most_listed_starts) endings_.clear();
  }

  const Kernel* kernel_;
  const Context* context_;
  Walker walker_;
  StepOperations steps_;
  double unreported_ = 0;
  std::size_t first_ending_;
  std::vector<Frame> path_;
  Counts start_;
  std::map<Counts, Endings> endings_;
  std::vector<Coordinate> leaf_;
  std::vector<Coordinate> key_;
  CountTable table_;
};

/// Steps and processes take the prefixes in turn, so that each gets a like mixture.
class Enumeration final : public Sweep {
 public:
  Enumeration(const Kernel& kernel, const Context& context)
      : kernel_(&kernel),
        cut_(balanced_cut(kernel)),
        counters_([&kernel, &context] { return LeafCounter(kernel, context); }),
        table_(kernel.traits().key_size, digits_for(kernel.layout().total()), context.memory()) {}

  /// This process's counts.
  CountTable& table() { return table_; }

 private:
  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> equal(cut_.steps, 1);
    return equal;
  }

  void advance(std::size_t step, const Context& context) override {
    if (prefixes_.empty()) prefixes_ = prefixes_of(*kernel_, cut_, context);
    const Communicator& all = context.communicator;
    std::vector<const Prefix*> own;
    for (std::size_t i = step + cut_.steps * all.rank(); i < prefixes_.size();
         i += cut_.steps * all.size()) {
      own.push_back(&prefixes_[i]);
    }
    parallel_each(own.size(), [&](std::size_t i) {
      counters_.local().count_below(*own[i]);
      counters_.local().report_work();
      context.advance(1.0 / static_cast<double>(own.size()));
    });
    counters_.drain([this](LeafCounter& counter) { table_.absorb(counter.table()); });
  }

  void save(Writer& out) const override {
    for (const std::size_t number : {cut_.steps, cut_.depth, cut_.enough, cut_.most})
      out.number(number);
    table_.write(out);
  }

  void load(SavedState& saved) override {
    Reader& in = saved.in;
    cut_ = saved.format == 1 ? format_1_cut(*kernel_)
                             : TreeCut{in.size(), in.size(), in.size(), in.size()};
    table_.add(in);
  }

  const Kernel* kernel_;
  TreeCut cut_;
  std::vector<Prefix> prefixes_;
  PerWorker<LeafCounter> counters_;
  CountTable table_;
};

}  // namespace

void enumerate(Jobs jobs, const Context& context, const Deliver& deliver) {
  const auto& [kernel, question] = jobs.front();
  Enumeration enumeration(*kernel, context);
  enumeration.run(context);
  enumeration.table().add_other_processes(context.communicator);
  const Source source = source_of(enumeration.table(), kernel->layout().total());
  deliver(0, tally(*kernel, question, source, context.part(0)));
}

}  // namespace exactrank::engine
