// One group at a time, depth first: fixing the sums of i groups leaves a function of the other
// groups' frequencies that is still symmetric in them. Only sorted sums are followed and only
// sorted frequencies are held, so the whole grid of M^(k−1) points never is.
#include "engine/exact/interpolation/transform.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "engine/exact/interpolation/evaluator.hpp"
#include "engine/exact/interpolation/tile.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine {
namespace {

using TargetSpan = std::span<const InverseTransform::Target>;

/// An array of up to 2 MiB stays in one core's cache with its children, so each thread takes its
/// own.
constexpr std::size_t largest_private_array = 1 << 18;

std::vector<TargetSpan> split_by_sum(TargetSpan targets, int depth) {
  std::vector<TargetSpan> children;
  while (!targets.empty()) {
    const auto end =
        std::ranges::partition_point(targets, [&](const InverseTransform::Target& target) {
          return target.prefix[depth] == targets.front().prefix[depth];
        });
    children.push_back(targets.first(end - targets.begin()));
    targets = targets.subspan(children.back().size());
  }
  return children;
}

}  // namespace

class InverseTransform::Descent {
 public:
  Descent(InverseTransform& whole, const PrimeField& field, const Sink& sink,
          const Context& context, std::size_t targets)
      : whole_(&whole),
        sink_(&sink),
        context_(&context),
        targets_(static_cast<double>(targets)),
        last_depth_(whole.scheme_->groups() - 3),
        period_(whole.scheme_->period),
        powers_(root_powers(field, period_)),
        workers_([this, &field] {
          return Worker{Tile(powers_, static_cast<double>(field.prime()),
                             context_->resources->instruction_set)};
        }) {}

  /// The targets agree on their sums before `depth`, which `values` have taken in. `shared`: all
  /// threads work on it.
  void descend(int depth, const double* values, TargetSpan targets, bool shared) {
    const std::vector<TargetSpan> children = split_by_sum(targets, depth);
    const std::size_t batches = (children.size() - 1) / whole_->batch_at(depth) + 1;
    const std::size_t stride = whole_->stride_at(depth);
    for (std::size_t b = 0; b < batches; ++b) {
      const std::size_t first = children.size() * b / batches;
      const auto batch =
          std::span(children).subspan(first, children.size() * (b + 1) / batches - first);
      double* arrays = room_for(batch.size() * stride, depth, shared);
      take_in_sums(depth, values, batch, arrays, shared);
      if (depth == last_depth_) {
        each(shared, (batch.size() - 1) / Tile::lanes + 1, [&](std::size_t tile) {
          const auto rest = batch.subspan(tile * Tile::lanes);
          finish_rows(arrays + tile * Tile::lanes * stride,
                      rest.first(std::min(Tile::lanes, rest.size())));
        });
        continue;
      }
      const bool large = stride > largest_private_array;
      each(shared && !large, batch.size(), [&](std::size_t i) {
        descend(depth + 1, arrays + i * stride, batch[i], shared && large);
      });
    }
  }

 private:
  struct Worker {
    Tile tile;
    std::array<std::vector<double>, Scheme::most_groups> arrays{};  ///< by depth
  };

  static void each(bool in_parallel, std::size_t count,
                   const std::function<void(std::size_t)>& work) {
    if (in_parallel) return parallel_each(count, work);
    for (std::size_t i = 0; i < count; ++i) work(i);
  }

  double* room_for(std::size_t size, int depth, bool shared) {
    if (shared) {
      whole_->large_arrays_[depth]->resize(size);
      return reinterpret_cast<double*>(whole_->large_arrays_[depth]->data());
    }
    std::vector<double>& own = workers_.local().arrays[depth];
    own.resize(std::max(own.size(), size));
    return own.data();
  }

  [[nodiscard]] int wrapped(int sum) const { return (sum % period_ + period_) % period_; }

  /// What each shift of the frequencies does to values that have taken in the sums before `depth`.
  [[nodiscard]] std::vector<double> phases_of(const Target& target, int depth) const {
    std::vector<double> phases(whole_->sources_.empty() ? 0 : period_);
    const int rest = wrapped(whole_->scheme_->total_sum() -
                             std::reduce(target.prefix.begin(), target.prefix.begin() + depth));
    for (int shift = 0, exponent = 0; shift < std::ssize(phases); ++shift) {
      phases[shift] = powers_[exponent];
      exponent += exponent >= period_ - rest ? rest - period_ : rest;
    }
    return phases;
  }

  void take_in_sums(int depth, const double* values, std::span<const TargetSpan> batch,
                    double* arrays, bool shared) {
    std::vector<int> sums;
    for (const TargetSpan child : batch) sums.push_back(wrapped(child.front().prefix[depth]));
    const int positions = last_depth_ + 2 - depth;
    const std::size_t tiles = (whole_->size_at(depth) - 1) / Tile::lanes + 1;
    const std::vector<double> phases = phases_of(batch.front().front(), depth);
    const std::size_t grain = 1 + 100'000 / (period_ * (sums.size() + 4));  // about 0.2 ms
    each(shared, (tiles - 1) / grain + 1, [&](std::size_t piece) {
      context_->check();
      Tile& tile = workers_.local().tile;
      for (std::size_t t = piece * grain; t < std::min(tiles, (piece + 1) * grain); ++t) {
        if (whole_->sources_.empty()) {
          tile.gather(values, depth == 0 ? *whole_->index_ : whole_->plain_, whole_->plain_,
                      positions, t * Tile::lanes);
        } else {
          tile.gather(values, *whole_->sources_[depth], phases.data(), t * Tile::lanes);
        }
        tile.transform(sums, arrays + t * Tile::lanes, whole_->stride_at(depth));
      }
    });
  }

  /// Only the last group's frequency is left, so neighbouring rows fill the lanes.
  void finish_rows(const double* arrays, std::span<const TargetSpan> rows) {
    const TargetSpan all(rows.front().data(), rows.back().data() + rows.back().size());
    int low = INT_MAX;
    int high = INT_MIN;
    for (const Target& target : all) {
      low = std::min(low, target.first);
      high = std::max(high, target.first + target.length);
    }
    std::vector<int> sums(high - low);
    for (int s = low; s < high; ++s) sums[s - low] = wrapped(s);
    double* out = room_for(sums.size() * Tile::lanes, last_depth_ + 1, false);
    Tile& tile = workers_.local().tile;
    tile.gather(arrays, whole_->stride_at(last_depth_), rows.size());
    tile.transform(sums, out, Tile::lanes);
    for (std::size_t lane = 0; lane < rows.size(); ++lane) {
      for (const Target& target : rows[lane]) {
        for (int i = 0; i < target.length; ++i)
          (*sink_)(target.offset + i, out[(target.first - low + i) * Tile::lanes + lane]);
      }
    }
    context_->advance(static_cast<double>(all.size()) / targets_);
  }

  InverseTransform* whole_;
  const Sink* sink_;
  const Context* context_;
  double targets_;
  int last_depth_;
  int period_;
  std::vector<double> powers_;
  PerWorker<Worker> workers_;
};

InverseTransform::InverseTransform(const Scheme& scheme, const FrequencyIndex& index,
                                   const Region& region, const Context& context)
    : scheme_(&scheme), index_(&index), plain_(scheme, 1), target_bytes_(context.memory()) {
  for (int groups = scheme.groups(); scheme.necklaces && groups >= 2; --groups)
    necklaces_.emplace_back(scheme.period, groups, groups == scheme.groups() ? groups : 1);
  for (std::size_t depth = 0; depth + 1 < necklaces_.size(); ++depth)
    sources_.push_back(std::make_unique<NecklaceSources>(necklaces_[depth], necklaces_[depth + 1],
                                                         batch_words(), context));
  find_targets(region);
  target_bytes_.resize(targets_.size() * sizeof(Target));
  share_out(context.communicator);
  for (int depth = 0; depth + 2 < scheme.groups(); ++depth)
    large_arrays_.push_back(std::make_unique<Buffer>(context.memory()));
}

// The lattice's vector m(k·e_0 − 1) takes m from every sum but the first group's, which is not
// used.
void InverseTransform::find_targets(const Region& region) {
  const int step = scheme_->period / scheme_->groups();
  const auto is_stored = [&region](std::size_t r) {
    return region.rows()[r].length > 0 && region.image(r) != Region::Image::borrowed;
  };
  std::size_t stored = 0;
  for (std::size_t r = 0; r < region.rows().size(); ++r) stored += is_stored(r) ? 1 : 0;
  targets_.reserve(stored);
  for (std::size_t r = 0; r < region.rows().size(); ++r) {
    if (!is_stored(r)) continue;
    const Sums start = region.start(r);
    const int shift = targets_.empty() ? 0 : (start[1] - targets_.front().prefix[0]) / step * step;
    const Region::Row& row = region.rows()[r];
    Target& target = targets_.emplace_back(Target{{}, row.first - shift, row.length, row.offset});
    for (int j = 1; j + 1 < scheme_->groups(); ++j) target.prefix[j - 1] = start[j] - shift;
  }
  std::ranges::stable_sort(targets_, {}, &Target::prefix);
}

// The first depth's work goes by the children, and the later depths' about by their targets.
void InverseTransform::share_out(const Communicator& communicator) {
  const std::vector<TargetSpan> children = split_by_sum(targets_, 0);
  std::vector<double> loads;
  loads.reserve(children.size());
  for (const TargetSpan child : children)
    loads.push_back(static_cast<double>(targets_.size() + child.size() * children.size()));
  const std::vector<int> owners = communicator.owners(loads);
  for (int process = 0; process < communicator.size(); ++process)
    rounds_ =
        std::max(rounds_, (std::ranges::count(owners, process) + batch_at(0) - 1) / batch_at(0));
  for (int process = 0; process < communicator.size(); ++process) {
    const std::size_t first = std::ranges::lower_bound(owners, process) - owners.begin();
    const std::size_t own = std::ranges::count(owners, process);
    for (std::size_t round = 0; round < rounds_; ++round) {
      const std::size_t child = first + own * round / rounds_;
      starts_.push_back(child == children.size() ? targets_.size()
                                                 : children[child].data() - targets_.data());
    }
  }
  starts_.push_back(targets_.size());
}

std::size_t InverseTransform::size_at(int depth) const {
  return necklaces_.empty() ? plain_.size(scheme_->groups() - 2 - depth)
                            : necklaces_[depth + 1].size();
}

// The extra octet keeps the arrays' tiles from sharing a set of the cache.
std::size_t InverseTransform::stride_at(int depth) const {
  return ((size_at(depth) - 1) / Tile::lanes + 1) * Tile::lanes + Octet::size;
}

double InverseTransform::batch_words() const {
  return scheme_->batch_words(static_cast<double>(index_->size(scheme_->groups() - 1)));
}

std::size_t InverseTransform::batch_at(int depth) const {
  return std::max<std::size_t>(1, static_cast<std::size_t>(batch_words()) / stride_at(depth));
}

void InverseTransform::run(std::size_t round, const double* values, const PrimeField& field,
                           const Sink& sink, const Context& context) {
  const std::size_t part = context.communicator.rank() * rounds_ + round;
  const auto targets =
      TargetSpan(targets_).subspan(starts_[part], starts_[part + 1] - starts_[part]);
  if (targets.empty()) return context.advance(1);
  Descent(*this, field, sink, context, targets.size()).descend(0, values, targets, true);
}

}  // namespace exactrank::engine
