// With c_j a group's size in a block, and d_j its rank sum, the pair a, b explains the sum of
// squares
//   e = Δ²/(c_a c_b (c_a + c_b)),   Δ = c_a d_b − c_b d_a,
// of a total S, which is the number of blocks times Σ score². Then z² = (N − 1)·e/S, and
// t² = df·e/(S − Σ d_j²/c_j) (Dunn, 1964; Conover and Iman, 1979).
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

using engine::SignedWide;

/// Groups of one role and size form a class, and only its highest and lowest rank sums can matter.
/// The key is the winning contrast of two classes, and its Δ in two words. A studentized one goes
/// on with lcm(c_j) · Σ d_j²/c_j, or with all d_j if that could overflow.
class ContrastKernel final : public RankKernel {
 public:
  ContrastKernel(const CheckedDesign& design, Pairs pairs, const BigInt& df, bool studentized)
      : RankKernel(design.layout),
        sizes_(design.sizes()),
        df_(df),
        total_(design.blocks() * design.squared_scores()),
        multiple_(lcm_of(sizes_)),
        narrow_(multiple_ * total_ < BigInt(1) << 62),
        near_df_(static_cast<double>(df)),
        near_total_(static_cast<double>(total_)) {
    traits_.roles.assign(sizes_.size(), 0);
    if (pairs == Pairs::against_control) traits_.roles[0] = 1;
    engine::WeightedSums& shape = traits_.weighted_sums.emplace();
    std::map<std::pair<int, int>, std::size_t> classes;
    for (std::size_t j = 0; j < sizes_.size(); ++j) {
      const auto [known, fresh] =
          classes.try_emplace({traits_.roles[j], sizes_[j]}, classes.size());
      if (fresh) class_sizes_.push_back(sizes_[j]);
      shape.classes.push_back(known->second);
      shape.weights.push_back(1.0 / sizes_[j]);
      if (narrow_) square_weights_.push_back(static_cast<Coordinate>(multiple_ / sizes_[j]));
    }
    const double unit = studentized ? 1 : total_ == 0 ? 0 : std::sqrt(near_df_ / near_total_);
    for (std::size_t high = 0; high < classes.size(); ++high) {
      for (std::size_t low = 0; low < classes.size(); ++low) {
        const bool with_control =
            (low == 0 && high > 0) || (high == 0 && low > 0 && !design.one_sided);
        if (pairs == Pairs::against_control && !with_control) continue;
        const auto a = static_cast<double>(class_sizes_[low]);
        const auto b = static_cast<double>(class_sizes_[high]);
        shape.contrasts.push_back({high, low, unit * std::sqrt(a * b / (a + b))});
        inverse_roots_.push_back(1 / std::sqrt(a * b * (a + b)));
      }
    }
    if (studentized) {
      shape.total_squares = near_total_;
      traits_.saturation = near_df_;
    }
    traits_.mirror_invariant = !design.one_sided;
    traits_.key_size = 3 + (!studentized ? 0 : narrow_ ? 1 : sizes_.size());
    traits_.key_operations = static_cast<double>(2 * sizes_.size() + shape.contrasts.size() + 4);
    if (!studentized)
      traits_.key_count = static_cast<double>(shape.contrasts.size() * design.observations()) *
                          std::pow(std::ranges::max(sizes_), 2);
    // The largest e is at least Σ d_j²/c_j over k − 1, so the residual's rounding counts k² times.
    traits_.highest =
        std::sqrt(near_df_) * (studentized ? std::max(1.0, design.groups() / 40.0) : 1);
    traits_.lowest = design.one_sided ? -traits_.highest : 0;
  }

  void key(Summary summary, Coordinate* key) const override {
    const engine::WeightedSums& shape = *traits_.weighted_sums;
    std::array<Coordinate, most_compared_groups> highs;  // NOLINT(*-member-init)
    std::array<Coordinate, most_compared_groups> lows;   // NOLINT(*-member-init)
    for (std::size_t j = 0, seen = 0; j < summary.size(); ++j) {
      const std::size_t own = shape.classes[j];
      const bool first = own == seen;
      seen += first ? 1 : 0;
      highs[own] = first ? summary[j] : std::max(highs[own], summary[j]);
      lows[own] = first ? summary[j] : std::min(lows[own], summary[j]);
    }
    Difference best{};
    double best_root = -HUGE_VAL;
    for (std::size_t c = 0; c < shape.contrasts.size(); ++c) {
      const auto [high, low, scale] = shape.contrasts[c];
      const Difference own{c, SignedWide{class_sizes_[low]} * highs[high] -
                                  SignedWide{class_sizes_[high]} * lows[low]};
      const double root = root_of(own);
      const bool close = std::abs(root - best_root) <= 1e-12 * std::abs(root);
      if (close ? exceeds(own, best) : root > best_root) {
        best = own;
        best_root = root;
      }
    }
    key[0] = static_cast<Coordinate>(best.contrast);
    key[1] = static_cast<Coordinate>(best.delta >> engine::word_bits);
    key[2] = static_cast<Coordinate>(best.delta);
    if (shape.total_squares) write_squares(summary, key + 3);
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    const Difference own = difference_in(key);
    return value_from(BigInt(own.delta), divisor_of(own), key + 3);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    const auto multiple = static_cast<double>(multiple_);
    for (std::size_t i = 0; i < count; ++i, keys += traits_.key_size) {
      const double root = root_of(difference_in(keys));
      double squares = near_total_;
      if (traits_.saturation) {
        squares -= narrow_ ? static_cast<double>(keys[3]) / multiple : near_squares(keys + 3);
        squares = std::max(squares, 0.0) + root * root;
      }
      values[i] = root == 0 ? 0 : root * std::sqrt(near_df_ / squares);
    }
  }

  [[nodiscard]] Value pair_value(Summary summary, std::size_t a, std::size_t b) const override {
    std::vector<Coordinate> squares(summary.size());
    write_squares(summary, squares.data());
    return value_from(BigInt(sizes_[a]) * summary[b] - BigInt(sizes_[b]) * summary[a],
                      divisor_of(sizes_[a], sizes_[b]), squares.data());
  }

  [[nodiscard]] std::optional<double> per_mean_rank(Summary summary, std::size_t a,
                                                    std::size_t b) const override {
    std::vector<Coordinate> squares(summary.size());
    write_squares(summary, squares.data());
    return value_from(BigInt(2 * layout().block_count()) * sizes_[a] * sizes_[b],
                      divisor_of(sizes_[a], sizes_[b]), squares.data())
        .to_double();
  }

 private:
  struct Difference {
    std::size_t contrast;
    SignedWide delta;
  };

  static Difference difference_in(const Coordinate* key) {
    return {static_cast<std::size_t>(key[0]),
            SignedWide{key[1]} << engine::word_bits | static_cast<engine::Word>(key[2])};
  }

  /// ±√e
  [[nodiscard]] double root_of(const Difference& own) const {
    return engine::to_near(own.delta) * inverse_roots_[own.contrast];
  }

  static BigInt divisor_of(Coordinate a, Coordinate b) { return BigInt(a * b) * (a + b); }
  [[nodiscard]] BigInt divisor_of(const Difference& own) const {
    const engine::WeightedSums::Contrast& contrast = traits_.weighted_sums->contrasts[own.contrast];
    return divisor_of(class_sizes_[contrast.low], class_sizes_[contrast.high]);
  }

  /// For two of one sign.
  [[nodiscard]] bool exceeds(const Difference& a, const Difference& b) const {
    if (a.delta == 0) return false;
    const BigInt first(a.delta);
    const BigInt second(b.delta);
    return first * abs(first) * divisor_of(b) > second * abs(second) * divisor_of(a);
  }

  void write_squares(Summary summary, Coordinate* squares) const {
    if (!narrow_) return static_cast<void>(std::ranges::copy(summary, squares));
    *squares = 0;
    for (std::size_t j = 0; j < summary.size(); ++j)
      *squares += square_weights_[j] * summary[j] * summary[j];
  }

  [[nodiscard]] double near_squares(const Coordinate* sums) const {
    double squares = 0;
    for (const int size : sizes_) squares += std::pow(static_cast<double>(*sums++), 2) / size;
    return squares;
  }

  [[nodiscard]] Value value_from(const BigInt& delta, const BigInt& divisor,
                                 const Coordinate* squares) const {
    if (!traits_.saturation)
      return signed_root_ratio(delta.sign(), df_ * delta * delta, divisor * total_);
    BigInt residual = multiple_ * total_ - (narrow_ ? *squares : 0);
    for (std::size_t j = 0; !narrow_ && j < sizes_.size(); ++j)
      residual -= multiple_ / sizes_[j] * squares[j] * squares[j];
    return signed_root_ratio(delta.sign(), multiple_ * df_ * delta * delta, divisor * residual);
  }

  Counts sizes_;
  BigInt df_;
  BigInt total_;
  BigInt multiple_;  ///< of all the sizes
  bool narrow_;
  double near_df_;
  double near_total_;
  std::vector<Coordinate> square_weights_;
  std::vector<Coordinate> class_sizes_;
  std::vector<double> inverse_roots_;  ///< of each contrast's divisor
};

}  // namespace

KernelPointer standardised_kernel(const CheckedDesign& design, Pairs pairs) {
  return std::make_shared<ContrastKernel>(design, pairs, design.observations() - 1, false);
}

KernelPointer studentized_kernel(const CheckedDesign& design, const BigInt& df) {
  return std::make_shared<ContrastKernel>(design, Pairs::all, df, true);
}

laws::LawPointer against_control_law(const CheckedDesign& design) {
  std::vector<double> variances = design.mean_variances;
  for (std::size_t j = variances.size(); j < design.sizes().size(); ++j)
    variances.push_back(1.0 / design.sizes()[j]);
  return laws::dunnett_law(variances, !design.one_sided);
}

}  // namespace exactrank::kernels
