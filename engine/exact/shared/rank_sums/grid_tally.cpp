// A sorted vector stands for all its rearrangements among groups of equal size. The statistic may
// tell some of those groups apart (a control, say), so each cell is read once for each way to cast
// the roles, and the sum is divided by the number of cosets.
#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// For each way to cast the roles, the group at each of the grid's positions.
std::vector<Counts> coset_representatives(const Kernel& kernel) {
  const Counts& sizes = kernel.layout().blocks.front().sizes;
  const std::vector<int> classes = kernel.exchangeable_classes();
  Counts labels = classes;  // a label is the first of its class, so it has their size
  std::ranges::sort(labels, {}, [&](int label) { return std::pair(sizes[label], label); });

  std::vector<Counts> cosets;
  for (bool more = true; more;) {
    Counts& groups = cosets.emplace_back();
    std::vector<int> unused = classes;
    for (const int label : labels) {
      const auto group = std::ranges::find(unused, label);
      groups.push_back(static_cast<int>(group - unused.begin()));
      *group = -1;
    }
    more = false;  // an odometer, with a wheel for each size
    for (auto begin = labels.begin(); !more && begin != labels.end();) {
      const auto end = std::find_if(begin, labels.end(),
                                    [&](int label) { return sizes[label] != sizes[*begin]; });
      more = std::next_permutation(begin, end);
      begin = end;
    }
  }
  return cosets;
}

class RowReader {
 public:
  RowReader(const Kernel& kernel, const Grid& grid, const std::vector<Counts>& cosets,
            Coordinate spacing, const BatchSink& sink)
      : kernel_(&kernel),
        grid_(grid),
        cosets_(&cosets),
        spacing_(spacing),
        mean_score_(spacing * grid.region->lowest().back() /
                    (std::ssize(grid.region->lowest()) - 1)),
        sink_(&sink),
        summary_(grid.region->groups()) {}

  /// Only a row's first cell can have equal sums that the others lack.
  void read(std::size_t index) {
    const Region& region = *grid_.region;
    const Region::Row& row = region.rows()[index];
    if (row.length == 0 || region.image(index) == Region::Image::borrowed) return;
    const bool with_image = region.image(index) == Region::Image::implied;
    Sums start = region.start(index);
    Sums second = start;
    --second[0];
    ++second[region.groups() - 1];
    const Word first_ways = rearrangements(region.counts(), start);
    const Word other_ways = rearrangements(region.counts(), second);
    const bool invariant = kernel_->traits().mirror_invariant;
    const Word copies = with_image && invariant ? 2 : 1;
    const Word* counts = grid_.words + row.offset * grid_.digits;
    const auto length = static_cast<std::size_t>(row.length);
    const std::size_t apart = first_ways == other_ways ? 0 : 1;
    const std::size_t dimension = kernel_->traits().key_size;
    keys_.resize(std::max(keys_.size(), length * dimension));

    for (const Counts& groups : *cosets_) {
      for (const Coordinate sign : {1, -1}) {
        if (sign < 0 && (invariant || !with_image)) continue;
        for (std::size_t j = 0; j < groups.size(); ++j) {
          summary_[groups[j]] = sign * (spacing_ * start[j] - mean_score_ * region.counts()[j]);
        }
        kernel_->keys_along({summary_, static_cast<std::size_t>(groups.front()),
                             static_cast<std::size_t>(groups.back()), sign * spacing_, length},
                            keys_.data());
        (*sink_)({keys_.data(), counts, apart, copies * first_ways});
        (*sink_)({keys_.data() + apart * dimension, counts + apart * grid_.digits, length - apart,
                  copies * other_ways});
      }
    }
  }

 private:
  const Kernel* kernel_;
  Grid grid_;
  const std::vector<Counts>* cosets_;
  Coordinate spacing_;
  Coordinate mean_score_;
  const BatchSink* sink_;
  std::vector<Coordinate> summary_;
  std::vector<Coordinate> keys_;
};

}  // namespace

BigInt grid_total(const Grid& grid, int digit_bits) {
  const Region& region = *grid.region;
  std::vector<Wide> sums(grid.digits);
  for (std::size_t r = 0; r < region.rows().size(); ++r) {
    if (region.image(r) == Region::Image::borrowed) continue;
    const Word copies = region.image(r) == Region::Image::implied ? 2 : 1;
    const Word* count = grid.words + region.rows()[r].offset * grid.digits;
    Sums cell = region.start(r);
    Word ways = 0;
    for (int i = 0; i < region.rows()[r].length; ++i, --cell[0], ++cell[region.groups() - 1]) {
      if (i < 2) ways = copies * rearrangements(region.counts(), cell);
      for (Wide& sum : sums) sum += Wide{*count++} * ways;
    }
  }
  return from_digits(sums.data(), sums.size(), digit_bits);
}

Answer tally_grid(const Job& job, const Grid& grid, int digit_bits, Coordinate spacing,
                  const Context& context, const std::vector<Coordinate>& outside) {
  const Kernel& kernel = *job.kernel;
  const std::vector<Counts> cosets = coset_representatives(kernel);
  const std::vector<std::size_t> cuts = grid.region->cuts((1 << 16) / cosets.size() + 1);
  std::vector<Word> rest;
  if (!outside.empty()) {
    const BigInt count = kernel.layout().total() - grid_total(grid, digit_bits);
    if (count < 0) throw std::logic_error("internal error: the counts exceed the total");
    rest = to_digits(count, digit_bits);
    rest.resize(grid.digits);
  }
  const auto read = [&](std::size_t chunk, const BatchSink& sink) {
    if (chunk == 0 && !outside.empty()) sink({outside.data(), rest.data(), 1, cosets.size()});
    RowReader reader(kernel, grid, cosets, spacing, sink);
    for (std::size_t row = cuts[chunk]; row < cuts[chunk + 1]; ++row) reader.read(row);
  };
  const Source source{.chunks = cuts.size() - 1,
                      .read = read,
                      .items = static_cast<double>(grid.region->cells() * cosets.size()),
                      .digits = grid.digits,
                      .digit_bits = digit_bits,
                      .total = kernel.layout().total() * cosets.size(),
                      .scale = Rational(1, cosets.size())};
  return tally(kernel, job.question, source, context);
}

}  // namespace exactrank::engine
