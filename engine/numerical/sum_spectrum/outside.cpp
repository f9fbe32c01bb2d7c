// No one tilt suits a tail that lies all around the mean. So the points are cut into six pieces, by
// which groups are above their means, and each piece gets a tilt that raises just those groups. Its
// error is then a share of the chance that their sum reaches its least value in the piece's tail.
// For equal groups that chance is about p^(3/4), which takes the method down to p = 1e-25 or so.
#include "engine/numerical/sum_spectrum/outside.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <vector>

#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine::spectrum {
namespace {

struct Piece {
  unsigned raised;
  Lattice lattice;
  double log_weight;  ///< No point of the piece's tail has less.
  double copies;      ///< So many pieces differ from it only by trading groups of one class.

  [[nodiscard]] bool raises(std::size_t group) const { return (raised >> group & 1) != 0; }
  [[nodiscard]] double log_bound() const { return lattice.log_scale - log_weight; }
};

/// Returns how many sets of groups raise as many of each class as this one, or 0 if it is not the
/// first of them.
double copies_of(const Lattice& lattice, unsigned raised) {
  const auto classes_of = [&lattice](unsigned set) {
    std::multiset<int> classes;
    for (std::size_t j = 0; j < lattice.groups(); ++j) {
      if ((set >> j & 1) != 0) classes.insert(lattice.classes[j]);
    }
    return classes;
  };
  double copies = 0;
  for (unsigned other = 0; other < 1U << lattice.groups(); ++other) {
    if (classes_of(other) != classes_of(raised)) continue;
    if (other < raised) return 0;
    ++copies;
  }
  return copies;
}

// The region is convex, so the raised sum is least where an edge of the piece leaves it. Along an
// edge, one group rises and one falls.
std::vector<Piece> pieces_of(const Lattice& lattice, const Acceptance& region, double radius) {
  std::vector<Piece> pieces;
  for (unsigned raised = 1; raised + 1 < 1U << lattice.groups(); ++raised) {
    const double copies = copies_of(lattice, raised);
    if (copies == 0) continue;
    Reals members{};
    double mean = 0;
    double exit = HUGE_VAL;
    for (std::size_t j = 0; j < lattice.groups(); ++j)
      mean += (members[j] = raised >> j & 1) * lattice.means[j];
    for (std::size_t j = 0; j < lattice.groups(); ++j) {
      for (std::size_t l = 0; l < lattice.groups(); ++l) {
        if (members[j] == 0 || members[l] == 1) continue;
        Reals edge{};
        edge[j] = 1;
        edge[l] = -1;
        exit = std::min(exit, radius / region.radius_at(edge));
      }
    }
    const double least = mean + exit * (1 - 1e-9);
    if (least > lattice.largest(members)) continue;
    Lattice tilted = lattice.tilted(raised, least);
    const double log_weight = std::ranges::max(tilted.tilts) * least;
    pieces.push_back({raised, std::move(tilted), log_weight, copies});
  }
  return pieces;
}

/// Returns the piece's part of the tail, over e^`log_unit`.
std::optional<RoughTail> measure_piece(const Piece& piece, const Acceptance& region,
                                       const Value& threshold, double tolerance, double log_unit,
                                       double most_operations, const Context& context) {
  // The window holds all but a negligible part of the tilted law, and is one period wide.
  const Lattice& lattice = piece.lattice;
  const double depth = std::log(30 / tolerance);
  std::array<Span, most_groups> box{};
  Reals widths{};
  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    Reals c{};
    c[j] = 1;
    box[j].high = std::llround(lattice.extreme(c, depth) + 1);
    c[j] = -1;
    box[j].low = std::llround(-lattice.extreme(c, depth) - 1);
    widths[j] = static_cast<double>(box[j].high - box[j].low + 1);
    if (piece.raises(j)) {
      box[j].low = std::max(box[j].low, lattice.middle(j));
    } else {
      box[j].high = std::min(box[j].high, lattice.middle(j) - 1);
    }
  }
  const Mesh mesh(widths, lattice.axes());
  std::optional<Spectrum> spectrum = find_spectrum(lattice, mesh, {mesh.cells / 16, 1, false},
                                                   tolerance, most_operations, context);
  if (!spectrum) return {};
  const double error = (spectrum->error + tolerance / 2) *
                       std::exp(spectrum->log_mean_weight - piece.log_weight - log_unit);
  const Rows rows(lattice, std::move(*spectrum), context.resources->instruction_set);
  const double radius = region.radius_of(threshold);
  context.spend(rows.operations(region, radius, 4));

  const Rows::Domain domain = [&box](const Point& /*point*/, std::size_t axis) {
    return box[axis];
  };
  std::vector<double> sums(rows.tasks(domain));
  rows.walk(
      domain,
      [&](std::size_t task, const RowOctet& octet) {
        Acceptance::Verdicts verdicts{&threshold};
        RowOctet::Spans before{};
        RowOctet::Spans after{};
        for (std::size_t lane = 0; lane < octet.size; ++lane) {
          const Coordinate rest = lattice.total - octet.points[lane][0];
          const Span row{std::max(box[1].low, rest - box[2].high),
                         std::min(box[1].high, rest - box[2].low)};
          Span inside = region.row(octet.points[lane], radius, verdicts);
          if (inside.empty()) inside = {row.high + 1, row.high};
          before[lane] = {row.low, std::min(row.high, inside.low - 1)};
          after[lane] = {std::max(row.low, inside.high + 1), row.high};
        }
        for (const RowOctet::Spans& spans : {before, after}) {
          for (const double chance : octet.chances(spans, log_unit).lanes) sums[task] += chance;
        }
      },
      context.part(0));
  return RoughTail{std::accumulate(sums.begin(), sums.end(), 0.0), error};
}

}  // namespace

bool can_tilt(const Lattice& lattice) { return lattice.groups() == 3 && lattice.is_one_block(); }

std::optional<RoughTail> tilted_tail(const Lattice& lattice, const Acceptance& region,
                                     const Value& threshold, const Context& context) {
  constexpr double finest_tolerance = 1e-14;
  const std::vector<Piece> pieces = pieces_of(lattice, region, region.radius_of(threshold));
  if (pieces.empty()) return RoughTail{0, 0};
  const double log_unit = std::ranges::max(pieces, {}, &Piece::log_bound).log_bound();
  if (log_unit < -500) return {};
  // The true tail is often far below the large-sample one, and the bounds are loose by a factor
  // that is about 100. The first result sets the second tolerance.
  const double share = region.guess(region.radius_of(threshold)) / std::exp(log_unit);
  for (double tolerance = std::clamp(loosest_accuracy * share, 1e-11, 1e-6);;) {
    const double each = operations_allowed(context) / static_cast<double>(pieces.size());
    RoughTail sum{0, 0};
    for (const Piece& piece : pieces) {
      const double own = std::min(1e-3, tolerance * std::exp(log_unit - piece.log_bound()));
      const std::optional<RoughTail> part =
          measure_piece(piece, region, threshold, own, log_unit, each,
                        context.part(0.5 / static_cast<double>(pieces.size())));
      if (!part) return {};
      sum = {sum.p + piece.copies * part->p, sum.error + piece.copies * part->error};
    }
    if (sum.error <= loosest_accuracy * (sum.p - sum.error))
      return RoughTail{sum.p * std::exp(log_unit), sum.error * std::exp(log_unit)};
    const double wanted = tolerance * loosest_accuracy / 4 * std::max(sum.p, sum.error) / sum.error;
    if (tolerance == finest_tolerance || !(wanted > finest_tolerance / 4)) return {};
    tolerance = std::max(wanted, finest_tolerance);
  }
}

}  // namespace exactrank::engine::spectrum
