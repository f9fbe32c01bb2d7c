// The points ω^a with Σ a_j ≡ 0 (mod k), where ω has order M = km, give the counts summed over the
// lattice of the vectors m(k·e_j − 1), whose cell is a permutohedron, as the rank sums' region is.
// Each of its vectors but 0 moves some j groups' sum by at least j(k − j)·m. So a wanted cell is
// free of aliases if no j groups' sum can differ from its own by that much.
//
// A sum of squares needs only the counts below its critical value. Those lie in a ball about the
// mean, so the period need span little more than half of the region.
#include "engine/exact/interpolation/scheme.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/math/special_functions/gamma.hpp>
#include <cstring>
#include <numeric>

#include "engine/arithmetic/numbers.hpp"
#include "engine/exact/interpolation/necklaces.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {
namespace {

/// With more, the sums that `tally_with_last_block` leaves uncarried could overflow.
constexpr int widest_folded_range = 1000;

constexpr const char* ball_prefix = " ball ";

/// 0 if it would exceed the largest.
int period_of(const Scheme& scheme) {
  const int k = scheme.groups();
  const int all = static_cast<int>(scheme.lowest.size()) - 1;
  double least = 0;
  for (unsigned set = 1; set + 1 < 1U << k;
       set = scheme.first_class() == k ? 2 * set + 1 : set + 1) {
    int count = 0;
    for (int j = 0; j < k; ++j) count += (set >> j & 1) != 0 ? scheme.sizes()[j] : 0;
    const double mean = 1.0 * scheme.total_sum() * count / all;
    const double above = scheme.total_sum() - scheme.lowest[all - count] - mean;
    const double in_ball = std::sqrt(scheme.ball * count * (all - count) / all) + 1;
    least = std::max(least, (above + std::min(mean - scheme.lowest[count], in_ball)) /
                                (std::popcount(set) * (k - std::popcount(set))));
  }
  // Up to 2% more gives the transform a radix.
  const double factor = std::bit_floor(1 + static_cast<unsigned>(least / 50));
  const double period = k * factor * (std::floor((least + 1e-6) / factor) + 1);
  return period > Scheme::largest_period ? 0 : static_cast<int>(period);
}

/// With fewer groups they save too little. Their numbers must fit 32 bits, and a third of the
/// vectors is far more than they keep.
bool suits_necklaces(const Scheme& scheme) {
  const int k = scheme.groups();
  const double log_vectors = log_multinomial(std::array{scheme.period - 1, k - 1}) - std::log(k);
  return k >= 5 && scheme.first_class() == k && scheme.period <= Necklaces::largest_period &&
         log_vectors < std::log(3 * 0x1p32);
}

Scheme scheme_of(Layout layout) {
  Scheme scheme{std::move(layout)};
  for (Block& block : scheme.layout.blocks) std::ranges::sort(block.sizes);
  scheme.spacing = std::max<Coordinate>(common_spacing(scheme.layout), 1);
  scheme.lowest.resize(scheme.layout.blocks.front().size() + 1);
  for (const Block& block : scheme.layout.blocks) {
    std::ranges::transform(scheme.lowest, lowest_sums(block, scheme.spacing), scheme.lowest.begin(),
                           [&block](int sum, int own) { return sum + block.repeat * own; });
  }
  if (scheme.layout.symmetric())
    scheme.mirror = scheme.first_class() == scheme.groups() ? Mirror::alias : Mirror::halve;
  return scheme;
}

/// The statistic over Σ (s_j − mean_j)²/n_j; 0 if it is no multiple of that.
double scale_of_ball(const Kernel& kernel, const Scheme& scheme) {
  const std::optional<WeightedSums>& shape = kernel.traits().weighted_sums;
  if (!shape || !shape->contrasts.empty()) return 0;
  const Counts& sizes = kernel.layout().blocks.front().sizes;
  const double scale = shape->weights[0] * sizes[0];
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    if (std::abs(shape->weights[j] * sizes[j] - scale) > 1e-12 * scale) return 0;
  }
  return scale * std::pow(scheme.spacing, 2);
}

/// In the far tail, critical values lie below the chi-square's; elsewhere they are within a few
/// per cent of it, unless the design is so small that a second try costs nothing.
double ball_for(const Job& job, const Scheme& scheme) {
  const Kernel& kernel = *job.kernel;
  const double scale = scale_of_ball(kernel, scheme);
  if (job.question.whole || scale == 0) return HUGE_VAL;
  double ball = 0;
  for (const Rational& alpha : job.question.alphas) {
    const double level = std::clamp(to_double(alpha), 1e-300, 0.5);
    ball = std::max(
        ball, 2 * boost::math::gamma_q_inv((scheme.groups() - 1) / 2.0, level) * scheme.variance());
  }
  for (const Value& x : job.question.thresholds) ball = std::max(ball, kernel.on_scale(x) / scale);
  ball = std::ceil(1.03 * ball + 0.2 * scheme.variance());
  double beyond = 0;
  kernel.approximate(key_beyond_ball(kernel).data(), 1, &beyond);
  return 1.01 * (ball + 2) * scale < beyond ? ball : HUGE_VAL;
}

}  // namespace

std::string Scheme::name() const {
  const std::string counts = last_block         ? " short"
                             : std::isinf(ball) ? " whole"
                                                : ball_prefix + std::to_string(std::llround(ball));
  return counts + (necklaces ? " necklaces" : "") + (lean ? " lean" : "");
}

// Fix all blocks but an untied one, and deal that to one group after another. Given its sum, any
// n − 1 of a group's n values fix the last, so at most 1 in N − n + 1 of its choices have that sum.
BigInt Scheme::least_spread() const {
  BigInt spread = 1;
  if (std::ranges::none_of(layout.blocks, &Block::untied)) return spread;
  int left = layout.blocks.front().size();
  for (const int size : sizes()) spread *= (left -= size) + 1;
  return spread;
}

int Scheme::first_class() const {
  return static_cast<int>(std::ranges::count(sizes(), sizes().front()));
}

double Scheme::variance() const {
  return static_cast<double>(layout.squared_scores()) / std::pow(spacing, 2) /
         (layout.blocks.front().size() - 1);
}

std::vector<Coordinate> key_beyond_ball(const Kernel& kernel) {
  std::vector<Coordinate> sums(kernel.layout().groups());
  for (const Block& block : kernel.layout().blocks) {
    const std::vector<Coordinate> scores = scores_of(block);
    auto next = scores.begin();
    for (std::size_t j = 0; j < sums.size(); next += block.sizes[j++])
      sums[j] += block.repeat * std::reduce(next, next + block.sizes[j]);
  }
  std::vector<Coordinate> key(kernel.traits().key_size);
  kernel.key(sums, key.data());
  return key;
}

std::vector<Scheme> schemes_for(const Job& job) {
  const Layout& layout = job.kernel->layout();
  const Counts& sizes = layout.blocks.front().sizes;
  const Counts complete(sizes.size(), sizes.front());
  if (!has_plain_rank_sums(*job.kernel) || sizes.size() < 3 || sizes.size() > Scheme::most_groups ||
      layout.largest_sum() > 16.0 * Scheme::largest_period || std::ranges::min(sizes) == 0 ||
      (layout.block_count() > 1 && !std::ranges::all_of(layout.blocks, [&](const Block& block) {
         return block.sizes == complete;
       }))) {
    return {};
  }
  std::vector schemes{scheme_of(layout)};
  if (const double ball = ball_for(job, schemes.front()); std::isfinite(ball)) {
    schemes.push_back(schemes.front());
    schemes.back().ball = ball;
  }
  if (layout.block_count() > 1 && sizes.front() == 1 && job.kernel->traits().keyed_by_squares &&
      layout.largest_sum() <= widest_folded_range) {
    Layout others = layout;
    if (--others.blocks.back().repeat == 0) others.blocks.pop_back();
    schemes.push_back(scheme_of(std::move(others)));
    schemes.back().last_block = layout.blocks.back();
  }
  for (Scheme& scheme : schemes) scheme.period = period_of(scheme);
  if (schemes.front().period == 0) return {};  // the others' periods are no longer
  for (std::size_t i = 0, count = schemes.size(); i < count; ++i) {
    if (suits_necklaces(schemes[i])) schemes.emplace_back(Scheme(schemes[i])).necklaces = true;
  }
  for (std::size_t i = 0, count = schemes.size(); i < count; ++i)
    schemes.emplace_back(Scheme(schemes[i])).lean = true;
  return schemes;
}

std::optional<Scheme> scheme_named(const Job& job, const std::string& name) {
  for (Scheme& scheme : schemes_for(job)) {
    if (name.starts_with(ball_prefix)) {
      scheme.ball = static_cast<double>(std::stoll(name.substr(std::strlen(ball_prefix))));
      scheme.period = period_of(scheme);
    }
    if (scheme.name() == name) return std::move(scheme);
  }
  return {};
}

bool is_settled(const Answer& answer, const Job& job, const Scheme& scheme) {
  const double trusted = (1 - 1e-6) * scheme.ball * scale_of_ball(*job.kernel, scheme);
  const auto is_inside = [&](std::size_t point) {
    return point < answer.points.size() &&
           job.kernel->on_scale(answer.points[point].value) <= trusted;
  };
  const Question& question = job.question;
  return std::isinf(scheme.ball) ||
         (std::ranges::all_of(
              question.alphas,
              [&](const Rational& alpha) { return is_inside(answer.critical(alpha)); }) &&
          std::ranges::all_of(question.thresholds, [&](const Value& x) {
            return !question.margin || is_inside(answer.first_reaching(x));
          }));
}

}  // namespace exactrank::engine
