#include "analysis/scan/markers.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "analysis/scan/marker_tails.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/runtime/context.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

/// In these, `sample` comes to hold the group.
using Entry = Outcomes::Stored;
constexpr auto by_value = [](const Entry& a, const Entry& b) { return a.value < b.value; };

/// What one outcome has in a group, or in several.
struct Totals {
  int size = 0;
  int expressed = 0;
  double sum = 0;
};

class Markers {
 public:
  Markers(Scan& scan, const Outcomes& outcomes, const ScanOptions& options, bool tests)
      : scan_(&scan),
        outcomes_(&outcomes),
        options_(&options),
        first_(options.each_against_control ? 1 : 0),
        blank_(first_ + scan.singled_out.size()) {
    for (const std::uint32_t group : outcomes.samples.group.of_row) ++blank_[group].size;
    if (tests) test_.emplace(scan.alternative, options, outcomes.samples.rows());
    for (std::vector<double>* own :
         {&scan.log2_fold_change, &scan.expressed, &scan.expressed_in_others})
      own->assign(scan.p.size(), std::nan(""));
  }

  void add(std::size_t outcome) {
    std::vector<Entry> entries;
    std::vector<Totals> totals = blank_;
    try {
      read(outcome, entries, totals);
    } catch (const InvalidInput& fault) {
      for (std::size_t group = first_; group < totals.size(); ++group)
        refuse(row_of(outcome, group), fault.what());
      return;
    }
    // Sums from either end give each group's rest without a subtraction.
    std::vector<Totals> others(totals.size(), first_ == 0 ? Totals() : totals.front());
    Totals below;
    Totals above;
    for (std::size_t low = 0, high = totals.size() - 1; first_ == 0 && low < totals.size();
         ++low, --high) {
      include(others[low], below);
      include(others[high], above);
      include(below, totals[low]);
      include(above, totals[high]);
    }
    for (std::size_t group = first_; group < totals.size(); ++group)
      describe(row_of(outcome, group), totals[group], others[group]);
    if (!test_) return;
    boost::sort::pdqsort_branchless(entries.begin(), entries.end(), by_value);
    if (first_ == 0) return test(row_of(outcome, 0), entries, totals, totals.size());
    test_against_control(outcome, entries, totals);
  }

  std::atomic<bool> has_fractions = false;

 private:
  static void include(Totals& all, const Totals& more) {
    all = {all.size + more.size, all.expressed + more.expressed, all.sum + more.sum};
  }

  [[nodiscard]] std::size_t row_of(std::size_t outcome, std::size_t group) const {
    return outcome * (blank_.size() - first_) + group - first_;
  }

  /// Leaves only the values that are neither 0 nor missing. A negative one spoils its group's sum.
  void read(std::size_t outcome, std::vector<Entry>& entries, std::vector<Totals>& totals) {
    if (outcomes_->read_stored) {
      outcomes_->read_stored(outcome, entries);
    } else {
      std::vector<double> values(outcomes_->samples.rows());
      outcomes_->read(outcome, values);
      for (std::uint32_t sample = 0; sample < values.size(); ++sample) {
        if (values[sample] != 0) entries.push_back({values[sample], sample});
      }
    }
    std::size_t kept = 0;
    for (const auto [value, sample] : entries) {
      const std::uint32_t group = outcomes_->samples.group.of_row.at(sample);
      Totals& own = totals[group];
      if (std::isnan(value)) --own.size;
      if (std::isnan(value) || value == 0) continue;
      ++own.expressed;
      own.sum += value < 0 ? std::nan("") : options_->log1p ? std::expm1(value) : value;
      if (!has_fractions && value > 0 && value != std::floor(value)) has_fractions = true;
      entries[kept++] = {value, group};
    }
    entries.resize(kept);
  }

  void describe(std::size_t row, const Totals& own, const Totals& others) {
    if (own.size == 0 || others.size == 0) return;
    scan_->log2_fold_change[row] = std::log2(own.sum / own.size / (others.sum / others.size));
    scan_->expressed[row] = 1.0 * own.expressed / own.size;
    scan_->expressed_in_others[row] = 1.0 * others.expressed / others.size;
  }

  void refuse(std::size_t row, const std::string& error) {
    const std::lock_guard lock(refusing_);
    scan_->errors.try_emplace(row, error);
  }

  /// Returns the runs, with so many zeros among them, and adds each group's doubled midranks to its
  /// sum. It leaves out the zeros, and writes their score.
  static engine::Counts rank(std::span<const Entry> ascending, int zeros, std::span<double> sums,
                             double& zero_score) {
    engine::Counts runs;
    runs.reserve(ascending.size() + 1);
    double below = 0;
    const auto add_run = [&](int length) {
      if (length > 0) runs.push_back(length);
      return 2 * std::exchange(below, below + length) + length + 1;
    };
    const auto positive =
        std::ranges::partition_point(ascending, [](const Entry& own) { return own.value < 0; });
    for (auto first = ascending.begin();;) {
      if (first == positive) zero_score = add_run(zeros);
      if (first == ascending.end()) return runs;
      auto end = first + 1;
      while (end != ascending.end() && end->value == first->value) ++end;
      const double score = add_run(static_cast<int>(end - first));
      for (; first != end; ++first) sums[first->sample] += score;
    }
  }

  /// Ranks these groups together, and tests so many of the first against the others.
  void test(std::size_t first_row, std::span<const Entry> ascending, std::span<const Totals> totals,
            std::size_t tested) {
    int size = 0;
    for (const Totals& own : totals) size += own.size;
    std::vector<double> sums(totals.size());
    double zero_score = 0;
    const engine::Counts runs =
        rank(ascending, size - static_cast<int>(ascending.size()), sums, zero_score);
    const MarkerTails::Ranking ranking = test_->ranking_of(runs);
    for (std::size_t j = 0; j < tested; ++j) {
      const std::size_t row = first_row + j;
      const int own = totals[j].size;
      scan_->sizes[0][row] = own;
      scan_->sizes[1][row] = size - own;
      if (own == 0 || own == size) {
        refuse(row, engine::text("group '",
                                 own == 0 ? scan_->singled_out[row % scan_->singled_out.size()]
                                          : scan_->labels[1],
                                 "' has no observations"));
        continue;
      }
      test_->add(*scan_, row, ranking, sums[j] + zero_score * (own - totals[j].expressed));
    }
  }

  void test_against_control(std::size_t outcome, std::span<const Entry> ascending,
                            std::span<const Totals> totals) {
    std::vector<std::vector<Entry>> by_group(totals.size());
    for (const auto [value, group] : ascending)
      by_group[group].push_back({value, group == 0 ? 1U : 0U});
    std::vector<Entry> pair;
    for (std::size_t group = 1; group < totals.size(); ++group) {
      pair.clear();
      std::ranges::merge(by_group[group], by_group[0], std::back_inserter(pair), by_value);
      test(row_of(outcome, group), pair, std::array{totals[group], totals[0]}, 1);
    }
  }

  Scan* scan_;
  const Outcomes* outcomes_;
  const ScanOptions* options_;
  std::size_t first_;
  std::vector<Totals> blank_;
  std::optional<MarkerTails> test_;
  std::mutex refusing_;
};

}  // namespace

void add_markers(Scan& scan, const Outcomes& outcomes, const ScanOptions& options, bool tests) {
  Markers markers(scan, outcomes, options, tests);
  engine::Resources resources(options);
  resources.execute([&] {
    engine::parallel_each(outcomes.count, [&](std::size_t outcome) {
      markers.add(outcome);
      resources.advance(tests ? 1 / static_cast<double>(outcomes.count) : 0);
    });
  });
  if (markers.has_fractions && !options.log1p) {
    scan.notes.emplace_back(
        "The fold changes are of the values as they are given. If those are ln(1 + x), the option "
        "log1p makes them of x.");
  }
}

double stored_in_each(const Outcomes& outcomes) {
  constexpr std::size_t most_sampled = 16;
  const std::size_t sampled = std::min(most_sampled, outcomes.count);
  if (!outcomes.read_stored || sampled == 0) return static_cast<double>(outcomes.samples.rows());
  double sum = 0;
  for (std::size_t i = 0; i < sampled; ++i) {
    std::vector<Entry> stored;
    outcomes.read_stored(i * outcomes.count / sampled, stored);
    sum += static_cast<double>(stored.size());
  }
  return sum / static_cast<double>(sampled);
}

}  // namespace exactrank::analysis
