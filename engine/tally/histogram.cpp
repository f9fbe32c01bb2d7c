#include "engine/tally/histogram.hpp"

#include <array>
#include <cmath>

#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine {
namespace {

/// About √items bins balance the cost of the bins against that of sorting what they keep.
double bin_count(const Kernel& kernel, const Question& question, const Source& source) {
  if (question.whole || source.items < 1000) return 1;
  const double width = kernel.traits().highest - kernel.traits().lowest;
  const double finest =
      std::min(width / (8 * kernel.tolerance()), 0x1p20 / static_cast<double>(source.digits));
  return std::floor(std::max(1.0, std::min(8 * std::sqrt(source.items), finest)));
}

}  // namespace

void read_approximately(const Kernel& kernel, const Source& source, const Context& context,
                        const std::function<void(const Batch&, const double*)>& visit) {
  parallel_each(source.chunks, [&](std::size_t chunk) {
    std::array<double, 512> values;  // NOLINT(*-member-init): written before it is read
    source.read(chunk, [&](const Batch& batch) {
      for (std::size_t at = 0; at < batch.size; at += values.size()) {
        const Batch piece{batch.keys + at * kernel.traits().key_size,
                          batch.counts + at * source.digits,
                          std::min(values.size(), batch.size - at), batch.multiplicity};
        kernel.approximate(piece.keys, piece.size, values.data());
        visit(piece, values.data());
      }
    });
    context.advance(1.0 / static_cast<double>(source.chunks));
  });
}

Histogram::Histogram(const Kernel& kernel, const Question& question, const Source& source,
                     const Context& context)
    : lowest_(kernel.traits().lowest),
      last_(bin_count(kernel, question, source) - 1),
      density_(last_ == 0 ? 0 : last_ / (kernel.traits().highest - lowest_)),
      kept_(static_cast<std::size_t>(last_) + 1, last_ == 0 ? 1 : 0),
      dropped_(kept_.size(), source.digits, source.digit_bits) {
  if (last_ == 0) {
    context.advance(1);
    return;
  }
  const SuffixSums counts = count_bins(kernel, source, context);
  SuffixSums tails = counts;
  tails.accumulate();
  for (const Rational& alpha : question.alphas) {
    keep_around(tails.last_above(allowed_count(alpha, source.total)), tails);
  }
  for (const Value& threshold : question.thresholds) {
    keep_around(bin(std::clamp(kernel.on_scale(threshold), lowest_, kernel.traits().highest)),
                tails);
  }
  for (std::size_t b = 0; b < kept_.size(); ++b) {
    if (kept_[b] == 0) dropped_.add(b, counts[b]);
  }
  dropped_.accumulate();
}

SuffixSums Histogram::count_bins(const Kernel& kernel, const Source& source,
                                 const Context& context) const {
  const std::size_t digits = source.digits;
  const auto blank = [&] { return SuffixSums(kept_.size(), digits, source.digit_bits); };
  PerWorker<SuffixSums> per_worker(blank);
  read_approximately(kernel, source, context, [&](const Batch& batch, const double* values) {
    SuffixSums& own = per_worker.local();
    const Word* count = batch.counts;
    for (std::size_t i = 0; i < batch.size; ++i, count += digits) {
      Wide* sum = own[bin(values[i])];
      for (std::size_t d = 0; d < digits; ++d) sum[d] += Wide{count[d]} * batch.multiplicity;
    }
  });
  SuffixSums counts = blank();
  per_worker.drain([&](const SuffixSums& own) { counts.add(own); });
  return counts;
}

// A value's keys may stray one bin from it. So the attainable neighbours of a value near
// `centre` lie at most one beyond the nearest occupied bins two or more away, and one further
// bin on each side makes their counts complete.
void Histogram::keep_around(std::size_t centre, const SuffixSums& tails) {
  const auto last = static_cast<std::ptrdiff_t>(last_);
  auto low = static_cast<std::ptrdiff_t>(centre) - 2;
  auto high = static_cast<std::ptrdiff_t>(centre) + 2;
  while (low > 0 && tails.empty(low)) --low;
  while (high < last && tails.empty(high)) ++high;
  std::fill(kept_.begin() + std::max<std::ptrdiff_t>(low - 2, 0),
            kept_.begin() + std::min(high + 2, last) + 1, 1);
}

}  // namespace exactrank::engine
