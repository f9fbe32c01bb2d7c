// Any blocks, with any ties. F is the product of the blocks' own, each found by dealing its scores
// from the top. Whenever the score falls by Δ, the values dealt so far gain that much:
//   W_c = x^(Δc) · Σ_j W_{c−e_j}.
// Without ties the second half of the deal is the first again, so the two meet in the middle.
// Cost: k additions for each of Π(n_j + 1) cells, or half of them. For one observation in each cell
// that is k·2^(k−1), in place of a block's k! orders; and n like blocks cost only a power.
#include <algorithm>
#include <bit>
#include <memory>
#include <numeric>
#include <vector>

#include "engine/exact/interpolation/evaluator.hpp"
#include "engine/model/layout.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {
namespace {

class Dealing final : public Evaluator {
 public:
  Dealing(const Scheme& scheme, const PrimeField& field, InstructionSet set)
      : set_(set),
        prime_(static_cast<double>(field.prime())),
        sizes_(scheme.sizes()),
        ranks_(scheme.layout.blocks.front().size()),
        powers_(root_powers(field, scheme.period)) {
    for (const Block& block : scheme.layout.blocks) {
      const std::vector<Coordinate> scores = scores_of(block);
      Deal& deal = deals_.emplace_back(Deal{Counts(ranks_ + 1), block.repeat, block.untied()});
      for (int dealt = 1; dealt < ranks_; ++dealt)
        deal.falls[dealt] = static_cast<int>((scores[ranks_ - dealt] - scores[ranks_ - dealt - 1]) /
                                             scheme.spacing);
    }
    lay_out(scheme.layout.tied() ? ranks_ : ranks_ - ranks_ / 2);
  }

  void use(const Conjugates& roots) override {
    order_ = roots.order;
    roots.tabulate(powers_, own_powers_);
  }

  void evaluate(const Sums& frequencies, Octet& value) override {
    for (std::size_t cell = 1; cell < origins_.size(); ++cell) {
      const int exponent = exponents_[origins_[cell].parent] + frequencies[origins_[cell].group];
      exponents_[cell] = exponent - (exponent >= order_ ? order_ : 0);
    }
    vectorised(
        set_, [&](auto width) __attribute__((always_inline)) {
          const Modulus<width()> modulus(prime_);
          Residues<width()> product(1.0);
          for (const Deal& deal : deals_) {
            sweep(deal, modulus);
            Residues<width()> base =
                deal.halves ? joined(deal.falls[1], modulus) : ways_[origins_.size() - 1];
            for (int repeat = deal.repeat; repeat > 0;
                 repeat /= 2, base = modulus.times(base, base)) {
              if (repeat % 2 == 1) product = modulus.times(product, base);
            }
          }
          product.store(value);
        });
  }

 private:
  struct Deal {
    Counts falls;  ///< of the score, after so many values are dealt
    int repeat;
    bool halves;
  };
  struct Origin {
    int parent;  ///< a cell with one less
    int group;
  };

  void lay_out(int last_level) {
    const std::vector<Sums> cells = counts_by_level(sizes_, last_level);
    const std::size_t groups = sizes_.size();
    Sums strides{1};
    for (std::size_t j = 0; j < groups; ++j) strides[j + 1] = strides[j] * (sizes_[j] + 1);
    const auto none = static_cast<int>(cells.size());
    std::vector cell_at(strides[groups], none);
    const auto place_of = [&strides](const Sums& counts) {
      return std::inner_product(counts.begin(), counts.end(), strides.begin(), 0);
    };
    level_starts_.resize(last_level + 2);
    for (int cell = 0; cell < none; ++cell) {
      const int place = place_of(cells[cell]);
      cell_at[place] = cell;
      level_starts_[std::reduce(cells[cell].begin(), cells[cell].end()) + 1] = cell + 1;
      Origin& origin = origins_.emplace_back();
      for (std::size_t j = 0; j < groups; ++j) {
        sources_.push_back(cells[cell][j] == 0 ? none : cell_at[place - strides[j]]);
        if (cells[cell][j] > 0) origin = {sources_.back(), static_cast<int>(j)};
      }
    }
    for (int cell = level_starts_[ranks_ / 2]; cell < level_starts_[ranks_ / 2 + 1]; ++cell)
      complements_.push_back(cell_at[strides[groups] - 1 - place_of(cells[cell])]);
    exponents_.resize(cells.size());
    ways_.resize(cells.size() + 1);
    ways_[0].lanes.fill(1);
  }

  template <std::size_t Width>
  [[gnu::always_inline]] void sweep(const Deal& deal, const Modulus<Width>& modulus) {
    const std::size_t groups = sizes_.size();
    Octet* const ways = ways_.data();
    const int* source = sources_.data() + groups;
    for (int level = 1; level <= (deal.halves ? ranks_ - ranks_ / 2 : ranks_); ++level) {
      const int fall = deal.falls[level] % order_;
      for (int cell = level_starts_[level], end = level_starts_[level + 1]; cell < end;
           ++cell, source += groups) {
        Residues<Width> sum = Residues<Width>(ways[source[0]]) + ways[source[1]] + ways[source[2]];
        for (std::size_t j = 3; j < groups; ++j) sum = sum + ways[source[j]];
        modulus
            .times(sum,
                   own_powers_[fall == 1 ? exponents_[cell] : fall * exponents_[cell] % order_])
            .store(ways[cell]);
      }
    }
  }

  /// The top half's values gain the rest of the way down, and the bottom half's lose their last
  /// fall.
  template <std::size_t Width>
  [[nodiscard, gnu::always_inline]] Residues<Width> joined(int fall,
                                                           const Modulus<Width>& modulus) const {
    constexpr std::size_t most_terms = 16;
    const auto rise = static_cast<int>(Coordinate{fall} * (ranks_ - ranks_ / 2 - 1) % order_);
    const auto drop = static_cast<unsigned>(order_ - fall % order_);
    Residues<Width> sum;
    for (std::size_t first = 0; first < complements_.size(); first += most_terms) {
      ProductSum<Width> products;
      for (std::size_t i = first; i < std::min(complements_.size(), first + most_terms); ++i) {
        const std::size_t top = level_starts_[ranks_ / 2] + i;
        const unsigned exponent =
            (rise * exponents_[top] + drop * exponents_[complements_[i]]) % order_;
        products.add(modulus.times(ways_[top], ways_[complements_[i]]), own_powers_[exponent]);
      }
      sum = modulus.reduced(sum + products.total(modulus));
    }
    return sum;
  }

  InstructionSet set_;
  double prime_;
  Counts sizes_;
  int ranks_;
  std::vector<Deal> deals_;
  std::vector<double> powers_;
  std::vector<Origin> origins_;
  std::vector<int> sources_;  ///< for each cell and group; a last cell of zeros stands for none
  std::vector<int> level_starts_;
  std::vector<int> complements_;  ///< of the middle level's cells

  int order_ = 1;
  std::vector<Octet> own_powers_;
  std::vector<int> exponents_;  ///< of x^c
  std::vector<Octet> ways_;
};

}  // namespace

double dealing_operations(const Scheme& scheme) {
  constexpr double set_up = 50;
  constexpr double squaring = 20;
  constexpr double rank_set_up = 10;
  constexpr double untied_cell = 1.1;  // Only half of the ranks are dealt.
  constexpr double tied_cell = 2.6;
  constexpr Price by_groups{1, 0.25};
  double cells = 1;
  for (const int size : scheme.sizes()) cells *= size + 1;
  double operations = set_up;
  for (const Block& block : scheme.layout.blocks) {
    operations += squaring * std::bit_width(static_cast<unsigned>(block.repeat)) +
                  rank_set_up * block.size() +
                  cells * (block.untied() ? untied_cell : tied_cell) * by_groups(scheme.groups());
  }
  return operations;
}

std::unique_ptr<Evaluator> dealing_evaluator(const Scheme& scheme, const PrimeField& field,
                                             InstructionSet set) {
  return std::make_unique<Dealing>(scheme, field, set);
}

}  // namespace exactrank::engine
