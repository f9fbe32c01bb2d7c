// Rank sums of one block or of complete blocks, one prime at a time. Their generating function is
// evaluated at roots of unity, one point of each orbit of its symmetries; the inverse transform
// gives the counts modulo the prime; and the Chinese remainder theorem joins the primes. The points
// are independent, and no count is held but those of the answer.
// Cost: for k untied groups of n, n^(k−1) steps at each of about k^(k−3)·n^(2k−2)/(2(k − 1)!)
// points, for each of about nk·ln(k)/33 primes.
// Source: the method is classical (Pagano and Tritchler, 1983, use it for two samples in floating
// point). We know of none for its recurrence, its lattice or its use of conjugates.
#include "engine/exact/interpolation/interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/exact/interpolation/evaluator.hpp"
#include "engine/exact/interpolation/orbits.hpp"
#include "engine/exact/interpolation/transform.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/exact/shared/rows/count_array.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/runtime/sweep.hpp"

namespace exactrank::engine {
namespace {

/// A piece of evaluations outweighs the making of its tables, and a slice of them, after which a
/// checkpoint may be saved, outweighs the wait for the last piece.
constexpr double piece_operations = 2e7;
constexpr double slice_operations = 1e10;

class Interpolation final : public Sweep {
 public:
  Interpolation(const Scheme& scheme, const SchemeCost& cost, const Context& context)
      : scheme_(&scheme),
        cost_(&cost),
        total_(scheme.layout.total()),
        region_(scheme.sizes(), scheme.lowest, scheme.mirror, 0, scheme.ball),
        index_(scheme, scheme.groups()),
        transform_(scheme, index_, region_, context),
        orbits_(scheme, index_, context),
        slices_(1 + static_cast<std::size_t>(static_cast<double>(orbits_.octets()) *
                                             cost.per_octet / slice_operations)),
        counts_(context.memory()),
        evaluations_(context.memory()),
        values_(context.memory()) {
    const BigInt largest = total_ / scheme.least_spread();
    for (; products_.back() <= largest;
         products_.push_back(products_.back() * fields_.back().prime()))
      fields_.emplace_back(scheme.period,
                           fields_.empty() ? PrimeField::limit : fields_.back().prime());
    counts_.resize(region_.cells(), digits_for(std::max(products_.back(), total_)));
    std::ranges::fill(counts_.words(), 0);
    evaluations_.resize(orbits_.octets() * Octet::size);
  }

  /// After `run`.
  Grid grid(const Communicator& communicator) {
    if (communicator.size() > 1) share_counts(communicator);
    return {&region_, counts_.cell(0), counts_.digits()};
  }

 private:
  [[nodiscard]] Octet* evaluations() const { return reinterpret_cast<Octet*>(evaluations_.data()); }

  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> costs;
    for (std::size_t prime = 0; prime < fields_.size(); ++prime) {
      const double needed = static_cast<double>(prime) < cost_->primes ? 1 : 0;
      costs.insert(costs.end(), slices_, needed * cost_->evaluation / static_cast<double>(slices_));
      costs.insert(costs.end(), transform_.rounds(),
                   needed * cost_->transform / static_cast<double>(transform_.rounds()));
    }
    return costs;
  }

  void advance(std::size_t step, const Context& context) override {
    if (complete_) return context.advance(1);
    const std::size_t prime = step / (slices_ + transform_.rounds());
    const std::size_t part = step % (slices_ + transform_.rounds());
    if (part < slices_) return evaluate(fields_[prime], part, context);
    transform_back(prime, part - slices_, context);
    // No residue exceeds its count, so they sum to the total only if they are the counts.
    if (part + 1 == slices_ + transform_.rounds() && std::isinf(scheme_->ball)) {
      complete_ = context.communicator.sum(grid_total({&region_, counts_.cell(0), counts_.digits()},
                                                      word_bits)) == total_;
    }
  }

  void evaluate(const PrimeField& field, std::size_t slice, const Context& context) {
    const Communicator& all = context.communicator;
    const auto start = [&](int process, std::size_t own_slice) {
      return orbits_.octets() * (process * slices_ + own_slice) / (all.size() * slices_);
    };
    const std::size_t first = start(all.rank(), slice);
    const std::size_t count = start(all.rank(), slice + 1) - first;
    context.spend(static_cast<double>(count) * cost_->per_octet);
    PerWorker<std::unique_ptr<Evaluator>> evaluators(
        [&] { return evaluator_for(*scheme_, field, context.resources->instruction_set); });
    const std::size_t grain =
        1 + std::min(count / (4 * worker_count()),
                     static_cast<std::size_t>(piece_operations / cost_->per_octet));
    parallel_ranges(count, grain, [&](std::size_t begin, std::size_t end) {
      evaluate_octets(first + begin, first + end, *evaluators.local());
      context.advance(static_cast<double>(end - begin) / static_cast<double>(count));
    });
    if (slice + 1 < slices_) return;
    all.share_parts([&](int process) {
      return std::as_writable_bytes(
          std::span(evaluations() + start(process, 0), evaluations() + start(process + 1, 0)));
    });
  }

  void evaluate_octets(std::size_t begin, std::size_t end, Evaluator& evaluator) const {
    for (const Orbits::Family& family : orbits_.families()) {
      const std::size_t points = family.points.size();
      const std::size_t first = std::max(begin, family.first_octet);
      for (std::size_t octet = first;
           octet < std::min(end, family.first_octet + family.batches() * points); ++octet) {
        const std::size_t own = octet - family.first_octet;
        if (octet == first || own % points == 0)
          evaluator.use({scheme_->period, family.order,
                         std::span(family.units).subspan(own / points * Octet::size)});
        evaluator.evaluate(family.points[own % points], evaluations()[octet]);
      }
    }
  }

  /// Garner's step adds the multiple of the earlier primes' product that mends a count modulo this
  /// one.
  void transform_back(std::size_t prime, std::size_t round, const Context& context) {
    const PrimeField& field = fields_[prime];
    context.spend(cost_->transform / static_cast<double>(transform_.rounds()));
    values_.resize(transform_.values());
    auto* const values = reinterpret_cast<double*>(values_.data());
    if (std::exchange(spread_prime_, prime) != prime)
      orbits_.spread(evaluations(), field, transform_.necklaces(), values, context);

    const std::int64_t scale = field.times(
        scheme_->groups(), field.inverse(field.power(scheme_->period, scheme_->groups() - 1)));
    const std::int64_t over_product =
        field.inverse(static_cast<std::int64_t>(products_[prime] % field.prime()));
    std::vector<Word> product = to_digits(products_[prime]);
    const std::size_t known_words = prime == 0 ? 0 : product.size();
    product.resize(counts_.digits());
    const auto mend = [&](std::size_t cell, double residue) {
      Word* count = counts_.cell(cell);
      Wide known = 0;
      for (std::size_t w = known_words; w-- > 0;)
        known = (known << word_bits | count[w]) % field.prime();
      const std::int64_t gap =
          field.times(field.whole(residue), scale) - static_cast<std::int64_t>(known);
      add_multiple(count, product.data(), product.size(),
                   field.times(gap < 0 ? gap + field.prime() : gap, over_product));
    };
    transform_.run(round, values, field, mend, context);
  }

  void share_counts(const Communicator& all) {
    const auto words_of = [this](const InverseTransform::Target& row) {
      return counts_.words(row.offset, row.offset + row.length);
    };
    std::string message;
    Writer out(message);
    for (const auto& row : transform_.targets_of(all.rank())) out.array(words_of(row));
    const std::vector<std::string> messages = all.all_gather(message);
    for (int process = 0; process < all.size(); ++process) {
      Reader in(messages[process]);
      for (const auto& row : transform_.targets_of(process)) in.fill(words_of(row));
    }
  }

  void save(Writer& out) const override {
    out.number(slices_);
    out.number(complete_ ? 1 : 0);
    counts_.save(out);
    out.array(evaluations_.words());
  }

  void load(SavedState& saved) override {
    slices_ = saved.in.number();
    complete_ = saved.in.number() != 0;
    counts_.load(saved.in, region_.cells());
    saved.in.fill(evaluations_.words());
  }

  const Scheme* scheme_;
  const SchemeCost* cost_;
  BigInt total_;
  Region region_;
  FrequencyIndex index_;
  InverseTransform transform_;
  Orbits orbits_;
  std::size_t slices_;
  std::vector<PrimeField> fields_;
  std::vector<BigInt> products_{1};  ///< of the primes before each
  CountArray counts_;                ///< of this process's targets, modulo the primes so far
  Buffer evaluations_;
  Buffer values_;  ///< at every point that the transform takes, for `spread_prime_`
  std::size_t spread_prime_ = -1;
  bool complete_ = false;
};

std::optional<Scheme> saved_scheme(const Job& job, const Context& context) {
  if (context.checkpoint == nullptr) return {};
  const std::string& sweep = context.checkpoint->saved_sweep();
  return sweep.starts_with(context.name) ? scheme_named(job, sweep.substr(context.name.size()))
                                         : std::nullopt;
}

}  // namespace

Answer interpolate_by(const Scheme& scheme, const Job& job, const Context& context) {
  const SchemeCost cost(job, scheme);
  const double tally_share = cost.tally.operations() / cost.whole.operations();
  Interpolation interpolation(scheme, cost, context);
  interpolation.run(context.part(1 - tally_share, scheme.name()));
  const Grid grid = interpolation.grid(context.communicator);
  if (scheme.last_block) return tally_with_last_block(job, scheme, grid, context.part(tally_share));
  return tally_grid(
      job, grid, word_bits, scheme.spacing, context.alone(tally_share),
      std::isinf(scheme.ball) ? std::vector<Coordinate>() : key_beyond_ball(*job.kernel));
}

void interpolate(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Job& job = jobs.front();
  const auto memory = static_cast<double>(context.memory().limit());
  const std::optional<Scheme> saved = saved_scheme(job, context);
  const Scheme scheme = saved ? *saved : cheapest_scheme(job, memory);
  Answer answer = interpolate_by(scheme, job, context);
  if (!is_settled(answer, job, scheme))
    answer = interpolate_by(cheapest_scheme({job.kernel, {.whole = true}}, memory), job,
                            context.part(0));
  deliver(0, std::move(answer));
}

}  // namespace exactrank::engine
