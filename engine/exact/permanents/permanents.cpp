// The sum Σ a_i b_π(i) over all permutations π, as in Spearman's rho. Its generating function is
// the permanent of the matrix q^(a_i b_j). That is evaluated at roots of unity modulo primes, and
// the counts follow by the inverse transform and the Chinese remainder theorem. Glynn's formula is
//   permanent = 2^(1−N) Σ_δ Π_i δ_i Π_j Σ_i δ_i M_ij,
// over the signs δ with δ_1 = 1. Equal rows need only the number of them that have a minus.
// Cost: 2^N·N⁴ without ties, in hardly any memory.
// Source: Glynn (2010); for Spearman's rho by permanents, van de Wiel and Di Bucchianico (2001).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/arithmetic/residues.hpp"
#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/polynomial.hpp"
#include "engine/runtime/sweep.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

constexpr int most_units = 200;
/// A product over the columns has this many chains, to hide the latency of multiplying.
constexpr std::size_t product_chains = 4;
/// The operations for one column of one term, at eight points.
constexpr double column_operations = 1.7;

/// The form is `lowest` + `step`·(Σ level·score − `least`).
struct Assignment {
  explicit Assignment(const Kernel& kernel)
      : Assignment(single_form(kernel).value(), kernel.layout().blocks.front()) {}

  Assignment(const Form& form, const Block& block)
      : sizes(block.sizes),
        scores(scores_of(block)),
        symmetric(block.symmetric()),
        step(std::max<Coordinate>(score_spacing(block), 1)) {
    std::vector<Coordinate> rows;
    for (std::size_t j = 0; j < sizes.size(); ++j)
      rows.insert(rows.end(), sizes[j], levels.emplace_back(form(0, j)));
    lowest = std::inner_product(rows.rbegin(), rows.rend(), scores.begin(), Coordinate{0});
    for (const Coordinate first = scores.front(); Coordinate & score : scores)
      score = (score - first) / step;
    least = std::inner_product(rows.rbegin(), rows.rend(), scores.begin(), Coordinate{0});
    length = static_cast<int>(
        std::inner_product(rows.begin(), rows.end(), scores.begin(), Coordinate{1}) - least);
  }

  /// A palindrome's values at the roots k and −k imply each other.
  [[nodiscard]] int points() const { return symmetric ? length / 2 + 1 : length; }
  [[nodiscard]] std::size_t octets() const { return (points() + Octet::size - 1) / Octet::size; }
  /// A column sums N residues unreduced, so the primes are smaller than `Modulus` needs by N/8.
  [[nodiscard]] std::int64_t prime_limit() const {
    return PrimeField::limit / ((std::ssize(scores) + 7) / 8);
  }
  [[nodiscard]] std::size_t primes() const {
    return 1 + static_cast<std::size_t>(log_multinomial(sizes) /
                                        std::log(0.9 * static_cast<double>(prime_limit())));
  }
  /// Returns how many of a group's signs are free.
  [[nodiscard]] int free(std::size_t group) const { return sizes[group] - (group == 0 ? 1 : 0); }
  [[nodiscard]] double octet_operations() const {
    double log_terms = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) log_terms += std::log1p(free(j));
    return capped_exp(log_terms) * column_operations * static_cast<double>(scores.size() + 6);
  }

  Counts sizes;
  std::vector<Coordinate> levels{};
  std::vector<Coordinate> scores;
  bool symmetric;
  Coordinate step;
  Coordinate lowest = 0;
  Coordinate least = 0;
  int length = 1;
};

/// Glynn's sum at eight roots of unity. It goes through the terms in a reflected Gray code, so that
/// each changes one sign.
class GlynnSum {
 public:
  GlynnSum(const Assignment& problem, const PrimeField& field, std::size_t octet)
      : field_(&field),
        sums_((problem.scores.size() + product_chains - 1) / product_chains * product_chains),
        weights_(problem.sizes.size() + 1, 1) {
    for (std::size_t i = problem.scores.size(); i < sums_.size(); ++i) sums_[i].lanes.fill(1);
    for (std::size_t j = 0; j < problem.sizes.size(); ++j) {
      Row& row = rows_.emplace_back(Row{std::vector<Octet>(sums_.size())});
      for (int minus = 0; minus <= problem.free(j); ++minus) {
        const auto ways =
            static_cast<std::int64_t>(binomial(problem.free(j), minus) % field.prime());
        row.ways.push_back(minus % 2 == 0 ? ways : field.prime() - ways);
      }
      for (std::size_t i = 0; i < problem.scores.size(); ++i) {
        for (std::size_t lane = 0; lane < Octet::size; ++lane) {
          const auto point = static_cast<Coordinate>(octet * Octet::size + lane);
          const double entry = field.centred(field.root(
              static_cast<int>(point * problem.levels[j] * problem.scores[i] % problem.length)));
          row.entries[i].lanes[lane] = entry;
          sums_[i].lanes[lane] += problem.sizes[j] * entry;
        }
      }
    }
  }

  Octet total(const Context& context) {
    for (bool more = true; more; context.check()) {
      vectorised(
          context.resources->instruction_set, [&](auto width) __attribute__((always_inline)) {
            more = add_terms<width()>();
          });
    }
    return total_;
  }

 private:
  struct Row {
    std::vector<Octet> entries;
    std::vector<std::int64_t> ways{};  ///< with their sign, for each number of minuses
    int minuses = 0;
    int direction = 1;
  };

  /// Adds a few milliseconds' worth, and returns whether any are left.
  template <std::size_t Width>
  [[gnu::always_inline]] bool add_terms() {
    using Number = Residues<Width>;
    const Modulus<Width> modulus(static_cast<double>(field_->prime()));
    for (int terms = 0; terms < 1 << 16; ++terms) {
      const Number change(change_);
      const Octet* changed = rows_[changed_].entries.data();
      std::array<Number, product_chains> products{Number(1.0), Number(1.0), Number(1.0),
                                                  Number(field_->centred(weights_.front()))};
      for (std::size_t i = 0; i < sums_.size(); i += product_chains) {
#pragma GCC unroll 4
        for (std::size_t c = 0; c < product_chains; ++c) {
          const Number sum = Number(sums_[i + c]) + change * changed[i + c];
          sum.store(sums_[i + c]);
          products[c] = modulus.times(products[c], sum);
        }
      }
      modulus
          .reduced(total_ + modulus.times(modulus.times(products[0], products[1]),
                                          modulus.times(products[2], products[3])))
          .store(total_);
      if (!next_signs()) return false;
    }
    return true;
  }

  bool next_signs() {
    for (changed_ = 0; changed_ < rows_.size(); ++changed_) {
      Row& row = rows_[changed_];
      if (const int next = row.minuses + row.direction; next < 0 || next >= std::ssize(row.ways)) {
        row.direction = -row.direction;
        continue;
      }
      row.minuses += row.direction;
      change_ = -2 * row.direction;
      for (std::size_t j = changed_ + 1; j-- > 0;)
        weights_[j] = field_->times(weights_[j + 1], rows_[j].ways[rows_[j].minuses]);
      return true;
    }
    return false;
  }

  const PrimeField* field_;
  std::vector<Row> rows_;
  std::vector<Octet> sums_;            ///< of the columns, and then 1s to fill the chains
  std::vector<std::int64_t> weights_;  ///< Each is the product of the ways from its row on.
  std::size_t changed_ = 0;            ///< The next term adds this row to the sums,
  double change_ = 0;                  ///< so many times.
  Octet total_{};
};

class Permanents final : public Sweep {
 public:
  explicit Permanents(const Assignment& problem) : problem_(&problem) {
    for (std::int64_t limit = problem.prime_limit(); fields_.size() < problem.primes();)
      limit = fields_.emplace_back(problem.length, limit).prime();
    values_.resize(tasks() * Octet::size);
  }

  [[nodiscard]] std::vector<BigInt> counts() const {
    std::vector<BigInt> counts(problem_->length);
    BigInt modulus = 1;
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      const PrimeField& field = fields_[f];
      const std::int64_t prime = field.prime();
      const std::vector<std::int64_t> values = spectrum(f);
      const std::int64_t lift = field.inverse(static_cast<std::int64_t>(modulus % prime));
      parallel_ranges(counts.size(), 64, [&](std::size_t begin, std::size_t end) {
        for (std::size_t x = begin; x < end; ++x) {
          const auto known = static_cast<std::int64_t>(counts[x] % prime);
          counts[x] +=
              modulus * field.times((coefficient(field, values, x) + prime - known) % prime, lift);
        }
      });
      modulus *= prime;
    }
    return counts;
  }

 private:
  /// A step is long enough to keep the threads even, and to be worth saving.
  static constexpr std::size_t step_tasks = 64;

  [[nodiscard]] std::size_t tasks() const { return fields_.size() * problem_->octets(); }

  /// Returns the generating function of the excess over the least sum, over its length.
  [[nodiscard]] std::vector<std::int64_t> spectrum(std::size_t f) const {
    const PrimeField& field = fields_[f];
    const int length = problem_->length;
    std::int64_t divisor = field.times(length, field.power(2, std::ssize(problem_->scores) - 1));
    for (const int size : problem_->sizes) {
      for (int i = 2; i <= size; ++i) divisor = field.times(divisor, i);
    }
    const std::int64_t scale = field.inverse(divisor);
    std::vector<std::int64_t> values(length);
    for (int k = 0; k < length; ++k) {
      const auto shift = static_cast<int>((length - k) * problem_->least % length);
      values[k] =
          k < problem_->points()
              ? field.times(field.times(values_[f * problem_->octets() * Octet::size + k], scale),
                            field.root(shift))
              : field.times(values[length - k], field.root(length - k));
    }
    return values;
  }

  static std::int64_t coefficient(const PrimeField& field, const std::vector<std::int64_t>& values,
                                  std::size_t x) {
    std::int64_t sum = 0;
    for (std::size_t turn = 0; const std::int64_t value : values) {
      sum += field.times(value, field.root(static_cast<int>(turn)));
      if (sum >= field.prime()) sum -= field.prime();
      turn += turn < x ? values.size() - x : -x;
    }
    return sum;
  }

  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> equal((tasks() + step_tasks - 1) / step_tasks, 1);
    return equal;
  }

  void advance(std::size_t step, const Context& context) override {
    const std::size_t count = std::min(+step_tasks, tasks() - step * step_tasks);
    context.spend(static_cast<double>(count) * problem_->octet_operations());
    parallel_each(count, [&](std::size_t i) {
      const std::size_t task = step * step_tasks + i;
      const PrimeField& field = fields_[task / problem_->octets()];
      const Octet sums = GlynnSum(*problem_, field, task % problem_->octets()).total(context);
      for (std::size_t lane = 0; lane < Octet::size; ++lane)
        values_[task * Octet::size + lane] = field.whole(sums.lanes[lane]);
      context.advance(1 / static_cast<double>(count));
    });
  }

  void save(Writer& out) const override {
    for (const std::int64_t value : values_) out.number(value);
  }
  void load(SavedState& saved) override {
    for (std::int64_t& value : values_) value = static_cast<std::int64_t>(saved.in.number());
  }

  const Assignment* problem_;
  std::vector<PrimeField> fields_;
  std::vector<std::int64_t> values_;
};

}  // namespace

std::optional<Cost> permanents_cost(Jobs jobs) {
  constexpr double transform_term = 4;
  constexpr double entry_set_up = 200;
  constexpr double finding_a_prime = 1e6;
  const Kernel& kernel = *jobs.front().kernel;
  const Form* trend = kernel.traits().summary.trend();
  if (jobs.size() > 1 || trend == nullptr || trend->levels().empty() ||
      kernel.layout().observations() > most_units)
    return {};
  const Assignment problem(kernel);
  const double length = problem.length;
  const auto primes = static_cast<double>(problem.primes());
  const auto entries = static_cast<double>(problem.sizes.size() * problem.scores.size());
  return Cost{.parallel = primes * (static_cast<double>(problem.octets()) *
                                        (problem.octet_operations() + entry_set_up * entries) +
                                    transform_term * length * length),
              .serial = finding_a_prime * primes,
              .bytes = (100 + 30 * primes) * length} += tally_cost(jobs.front(), length);
}

void evaluate_permanents(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Assignment problem(*jobs.front().kernel);
  Permanents permanents(problem);
  permanents.run(context);
  const BigInt total = multinomial(problem.sizes);
  const std::size_t digits = digits_for(total);
  std::vector<Word> words;
  for (const BigInt& count : permanents.counts()) {
    std::vector<Word> own = to_digits(count);
    own.resize(digits);
    words.insert(words.end(), own.begin(), own.end());
  }
  const Polynomial polynomial{problem.lowest, problem.step, words.size() / digits, words.data(),
                              digits};
  deliver(0, tally_polynomial(jobs.front(), polynomial, total, context.part(0)));
}

}  // namespace exactrank::engine
