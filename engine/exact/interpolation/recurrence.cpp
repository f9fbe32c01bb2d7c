// One untied block of N ranks. With the largest group's variable set to 1, F is the last
// coefficient g_c of G(t) = Π_{r<N} (1 + Σ_j t_j x_j^r). Comparing G(t·x) with G(t) gives
//   g_c·(x^c − 1) = Σ_j g_{c−e_j}·(x_j^N − x^(c−e_j)).
// That fixes g_c unless x^c = 1. There Newton's identity does, from the logarithm of G:
//   |c|·g_c = Σ_{0<b≤c} (−1)^(|b|−1) · multinomial(b) · Σ_r x^(br) · g_{c−b}.
// Cost: n^(k−1) steps for k groups of n, where dealing takes n^k. The cells of one level do not
// depend on each other, so their steps overlap in the processor.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/interpolation/evaluator.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {
namespace {

/// With more, dealing is quicker for every design in reach, and the sums outgrow their bounds.
constexpr std::size_t most_recurrence_axes = 4;

class Recurrence final : public Evaluator {
 public:
  Recurrence(const Scheme& scheme, const PrimeField& field, InstructionSet set)
      : set_(set),
        prime_(static_cast<double>(field.prime())),
        sizes_(scheme.sizes().begin(), scheme.sizes().end() - 1),
        ranks_(scheme.layout.blocks.front().size()),
        total_sum_(scheme.total_sum()),
        powers_(root_powers(field, scheme.period)) {
    lay_out(field);
    for (int e = 0; e < scheme.period; ++e) {
      const std::int64_t over = field.inverse(field.root(e) - 1);
      const std::int64_t top = field.root(static_cast<int>(Coordinate{e} * ranks_ % scheme.period));
      quotients_.push_back(field.centred(over));
      geometric_sums_.push_back(field.centred(e == 0 ? ranks_ : field.times(top - 1, over)));
    }
  }

  void use(const Conjugates& roots) override {
    order_ = roots.order;
    roots.tabulate(powers_, own_powers_);
    roots.tabulate(quotients_, own_quotients_);
    roots.tabulate(geometric_sums_, own_sums_);
  }

  void evaluate(const Sums& frequencies, Octet& value) override {
    const int last = frequencies[sizes_.size()];
    for (std::size_t j = 0; j < sizes_.size(); ++j)
      steps_[j] = (frequencies[j] + order_ - last) % order_;
    std::ranges::fill(front_, Pair{});
    with_fixed_size<2, most_recurrence_axes>(sizes_.size(), [&](auto axes) {
      vectorised(
          set_, [&](auto width) __attribute__((always_inline)) {
            sweep<width(), axes()>();
            Modulus<width()>(prime_)
                .times(coefficients_.back(), own_powers_[Coordinate{last} * total_sum_ % order_])
                .store(value);
          });
    });
  }

 private:
  struct Cell {
    int place;   ///< in the box
    int parent;  ///< the place with one less on `axis`
    int axis;
    int slot;  ///< in the front
  };
  struct Pair {
    Octet g;
    Octet power;  ///< x^c
  };

  /// The front holds the last level, over all axes but the last, with a border of zeros. A cell
  /// replaces the one below it on the last axis, which no later cell of its level reads.
  void lay_out(const PrimeField& field) {
    const std::size_t axes = sizes_.size();
    strides_[0] = front_strides_[0] = 1;
    for (std::size_t j = 0; j < axes; ++j) {
      strides_[j + 1] = strides_[j] * (sizes_[j] + 1);
      front_strides_[j + 1] = front_strides_[j] * (sizes_[j] + 2);
    }
    front_.resize(std::exchange(front_strides_[axes - 1], 0));
    coefficients_.resize(strides_[axes]);
    exponents_.resize(strides_[axes]);
    inverses_.resize(ranks_ + 1);
    std::vector<std::int64_t> inverses(ranks_ + 1);
    for (int i = 1; i <= ranks_; ++i) inverses_[i] = field.centred(inverses[i] = field.inverse(i));
    weights_.assign(strides_[axes], -1);
    for (const Sums& counts : counts_by_level(sizes_, ranks_)) {
      Cell cell{};
      for (std::size_t j = 0; j < axes; ++j) {
        cell.place += counts[j] * strides_[j];
        cell.slot += (counts[j] + 1) * front_strides_[j];
        if (counts[j] > 0) cell.axis = static_cast<int>(j);
      }
      cell.parent = cell.place - strides_[cell.axis];
      cells_.push_back(cell);
      if (cell.place == 0) continue;
      const std::int64_t ratio =
          field.times(std::reduce(counts.begin(), counts.end()), inverses[counts[cell.axis]]);
      weights_[cell.place] = field.centred(field.times(field.whole(-weights_[cell.parent]), ratio));
    }
  }

  template <std::size_t Width, std::size_t Axes>
  [[gnu::always_inline]] void sweep() {
    using Number = Residues<Width>;
    const Modulus<Width> modulus(prime_);
    const int order = order_;
    const Sums steps = steps_;
    const Sums back = front_strides_;
    std::array<Number, Axes> tops;
    for (std::size_t j = 0; j < Axes; ++j)
      tops[j] = own_powers_[Coordinate{steps[j]} * ranks_ % order];
    Pair* const front = front_.data();
    Octet* const coefficients = coefficients_.data();
    int* const exponents = exponents_.data();
    const Octet* const powers = own_powers_.data();
    const Octet* const quotients = own_quotients_.data();

    Number(1.0).store(coefficients[0]);
    front[cells_[0].slot] = {coefficients[0], coefficients[0]};
    for (const Cell& cell : std::span(cells_).subspan(1)) {
      int exponent = exponents[cell.parent] + steps[cell.axis];
      exponents[cell.place] = exponent -= exponent >= order ? order : 0;
      Pair* const own = front + cell.slot;
      ProductSum<Width> products;
#pragma GCC unroll 4
      for (std::size_t j = 0; j < Axes; ++j)
        products.add((own - back[j])->g, tops[j] - (own - back[j])->power);
      Number g = modulus.times(products.total(modulus), quotients[exponent]);
      if (exponent == 0) [[unlikely]] {
        by_newton(cell.place);
        g = coefficients[cell.place];
      }
      g.store(coefficients[cell.place]);
      g.store(own->g);
      Number(powers[exponent]).store(own->power);
    }
  }

  [[gnu::noinline]] void by_newton(int place) {
    Sums counts{};
    for (std::size_t j = 0; j < sizes_.size(); ++j)
      counts[j] = place % strides_[j + 1] / strides_[j];
    coefficients_[place] = {};  // which silences the term b = 0
    vectorised(
        set_, [&](auto width) __attribute__((always_inline)) {
          using Number = Residues<width()>;
          constexpr int most_terms = 16;
          const Modulus<width()> modulus(prime_);
          Number sum;
          ProductSum<width()> products;
          int terms = 0;
          Sums part{};
          for (int row = 0; row <= place;) {
            for (int b = row; b <= row + counts[0]; ++b) {
              products.add(modulus.times(Number(weights_[b]), own_sums_[exponents_[b]]),
                           coefficients_[place - b]);
              if (++terms % most_terms != 0) continue;
              sum = modulus.reduced(sum + products.total(modulus));
              products = {};
            }
            std::size_t j = 1;
            for (; j + 1 < sizes_.size() && part[j] == counts[j]; ++j)
              row -= std::exchange(part[j], 0) * strides_[j];
            ++part[j];
            row += strides_[j];
          }
          sum = modulus.reduced(sum + products.total(modulus));
          modulus.times(sum, Number(inverses_[std::reduce(counts.begin(), counts.end())]))
              .store(coefficients_[place]);
        });
  }

  InstructionSet set_;
  double prime_;
  Counts sizes_;
  int ranks_;
  int total_sum_;
  Sums strides_{};
  Sums front_strides_{};
  std::vector<Cell> cells_;
  std::vector<double> weights_;  ///< of Newton's identity, by place
  std::vector<double> inverses_;
  /// Of each power x of ω: x itself, 1/(x − 1), and Σ_{r<N} x^r; then the same by lanes.
  std::vector<double> powers_, quotients_, geometric_sums_;
  std::vector<Octet> own_powers_, own_quotients_, own_sums_;

  int order_ = 1;
  Sums steps_{};
  std::vector<int> exponents_;  ///< of x^c
  std::vector<Octet> coefficients_;
  std::vector<Pair> front_;
};

}  // namespace

double recurrence_operations(const Scheme& scheme) {
  constexpr double set_up = 100;
  constexpr Price cell{8, 8};  // It grows with the terms of the rare cells that need Newton's sums.
  const Counts& sizes = scheme.sizes();
  if (!scheme.layout.one_way() || scheme.layout.tied() || sizes.size() > most_recurrence_axes + 1)
    return HUGE_VAL;
  double cells = 1;
  double newton_terms = 1;
  for (const int size : std::span(sizes).first(sizes.size() - 1)) {
    cells *= size + 1;
    newton_terms *= size / 2.0 + 1;
  }
  return set_up + cells * cell(newton_terms / scheme.period);
}

std::unique_ptr<Evaluator> recurrence_evaluator(const Scheme& scheme, const PrimeField& field,
                                                InstructionSet set) {
  return std::make_unique<Recurrence>(scheme, field, set);
}

}  // namespace exactrank::engine
