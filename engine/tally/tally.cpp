// Keys are sorted by their approximate values and cut into clusters wherever two neighbours differ
// by more than twice the tolerance. The order of clusters is then certain. Within a cluster, and
// only in those that the question reaches, exact values decide.
#include "engine/tally/tally.hpp"

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <utility>
#include <vector>

#include "engine/runtime/per_worker.hpp"
#include "engine/tally/histogram.hpp"

namespace exactrank::engine {
namespace {

/// The table holds each digit's sum as a double word.
Wide digit_sum(const Word* sums, std::size_t digit) {
  return Wide{sums[2 * digit + 1]} << word_bits | sums[2 * digit];
}

CountTable collect(const Kernel& kernel, const Source& source, const Histogram& histogram,
                   const Context& context) {
  const std::size_t dimension = kernel.traits().key_size;
  const auto blank = [&] { return CountTable(dimension, 2 * source.digits, context.memory()); };
  PerWorker<CountTable> tables(blank);
  read_approximately(kernel, source, context, [&](const Batch& batch, const double* values) {
    CountTable& table = tables.local();
    for (std::size_t i = 0; i < batch.size; ++i) {
      const Word* count = batch.counts + i * source.digits;
      if (!histogram.keeps(values[i]) || is_zero(count, source.digits)) continue;
      Word* sums = table[batch.keys + i * dimension];
      for (std::size_t d = 0; d < source.digits; ++d) {
        const Wide sum = digit_sum(sums, d) + Wide{count[d]} * batch.multiplicity;
        sums[2 * d] = static_cast<Word>(sum);
        sums[2 * d + 1] = static_cast<Word>(sum >> word_bits);
      }
    }
  });
  CountTable all = blank();
  tables.drain([&](CountTable& table) { all.absorb(table); });
  return all;
}

class SortedKeys {
 public:
  SortedKeys(const Kernel& kernel, const Source& source, const Histogram& histogram,
             CountTable table)
      : kernel_(&kernel),
        source_(&source),
        histogram_(&histogram),
        gap_(2 * kernel.tolerance()),
        table_(std::move(table)),
        tails_(table_.size(), source.digits, source.digit_bits) {
    std::vector<double> values(table_.size());
    kernel.approximate(table_.key(0), values.size(), values.data());
    for (std::size_t i = 0; i < values.size(); ++i) entries_.push_back({values[i], i});
    std::ranges::sort(entries_, {}, &Entry::value);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      if (i == 0 || entries_[i].value - entries_[i - 1].value > gap_) starts_.push_back(i);
      const Word* sums = table_.count(entries_[i].index);
      for (std::size_t d = 0; d < source.digits; ++d) tails_[i][d] = digit_sum(sums, d);
    }
    tails_.accumulate();
    if (tails_.tail(0) + histogram.dropped() != source.total) {
      throw std::logic_error("internal error: the counts do not sum to the total");
    }
  }

  [[nodiscard]] std::size_t clusters() const { return starts_.size(); }

  /// The clusters that hold the points that the question wants.
  [[nodiscard]] std::vector<std::size_t> wanted(const Question& question) const {
    std::vector<std::size_t> chosen;
    const auto want = [&](std::size_t first, std::size_t last) {
      for (std::size_t c = first == 0 ? 0 : first - 1; c <= last && c < clusters(); ++c) {
        chosen.push_back(c);
      }
    };
    const auto first_failing = [this](const auto& holds) -> std::size_t {
      return std::partition_point(starts_.begin(), starts_.end(), holds) - starts_.begin();
    };
    if (question.whole) want(0, clusters());
    for (const Rational& alpha : question.alphas) {
      const BigInt allowed = allowed_count(alpha, source_->total);
      const std::size_t rare = first_failing([&](std::size_t i) { return tail(i) > allowed; });
      want(rare, rare);
    }
    for (const Value& threshold : question.thresholds) {
      const double x = kernel_->on_scale(threshold);
      want(first_failing([&](std::size_t i) { return entries_[i].value < x - gap_; }),
           first_failing([&](std::size_t i) { return entries_[i].value <= x + gap_; }));
    }
    std::ranges::sort(chosen);
    chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    return chosen;
  }

  /// Appends a cluster's distinct values, except any that may have keys in dropped bins.
  void resolve(std::size_t cluster, std::vector<Point>& points) const {
    const std::size_t begin = starts_[cluster];
    const std::size_t end = cluster + 1 < clusters() ? starts_[cluster + 1] : entries_.size();
    std::vector<std::pair<Value, std::size_t>> members;
    for (std::size_t i = begin; i < end; ++i) {
      members.emplace_back(kernel_->value(table_.key(entries_[i].index)), i);
    }
    std::ranges::stable_sort(members,
                             [](const auto& a, const auto& b) { return a.first < b.first; });
    BigInt above = tail(begin);
    for (std::size_t m = 0; m < members.size(); ++m) {
      const auto& [value, i] = members[m];
      const bool whole = histogram_->keeps(entries_[i].value - gap_) &&
                         histogram_->keeps(entries_[i].value + gap_);
      if (whole && (m == 0 || value != members[m - 1].first)) {
        points.push_back({value, above * numerator(source_->scale) / denominator(source_->scale)});
      }
      if (m + 1 < members.size()) above -= tails_.tail(i) - tails_.tail(i + 1);
    }
  }

 private:
  struct Entry {
    double value;
    std::size_t index;
  };

  [[nodiscard]] BigInt tail(std::size_t i) const {
    return tails_.tail(i) + histogram_->dropped_above(entries_[i].value);
  }

  const Kernel* kernel_;
  const Source* source_;
  const Histogram* histogram_;
  double gap_;
  CountTable table_;
  SuffixSums tails_;
  std::vector<Entry> entries_;
  std::vector<std::size_t> starts_;
};

}  // namespace

Source source_of(const CountTable& keys, const BigInt& total) {
  constexpr std::size_t chunk_size = 1 << 14;
  const auto read = [&keys](std::size_t chunk, const BatchSink& sink) {
    const std::size_t at = chunk * chunk_size;
    sink({keys.key(at), keys.count(at), std::min(+chunk_size, keys.size() - at)});
  };
  return {.chunks = (keys.size() + chunk_size - 1) / chunk_size,
          .read = read,
          .items = static_cast<double>(keys.size()),
          .digits = keys.words(),
          .digit_bits = word_bits,
          .total = total};
}

Answer tally(const Kernel& kernel, const Question& question, const Source& source,
             const Context& context) {
  const Histogram histogram(kernel, question, source, context.part(0.5));
  const SortedKeys sorted(kernel, source, histogram,
                          collect(kernel, source, histogram, context.part(0.5)));
  const std::vector<std::size_t> wanted = sorted.wanted(question);

  constexpr std::size_t grain = 1024;
  std::vector<std::vector<Point>> pieces(wanted.size() / grain + 1);
  parallel_ranges(wanted.size(), grain, [&](std::size_t begin, std::size_t end) {
    context.check();
    for (std::size_t i = begin; i < end; ++i) sorted.resolve(wanted[i], pieces[begin / grain]);
  });
  Answer answer{numerator(source.scale * source.total), {}};
  answer.points.reserve(wanted.size());
  for (std::vector<Point>& piece : pieces) {
    std::ranges::move(piece, std::back_inserter(answer.points));
    piece = std::vector<Point>();
  }
  return answer;
}

}  // namespace exactrank::engine
