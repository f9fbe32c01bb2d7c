// A point's chance is Σ_f φ(f)·ω^(−f·x), over the number of frequencies. The sum is taken one axis
// at a time, so a row is left with a term for each frequency of the last axis alone. Along the row,
// each term is a geometric series, which needs only its two ends.
// Cost: for each row, the distinct frequencies of the last two axes; about 150 near the main peak.
#include "engine/numerical/sum_spectrum/rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/numerical/contour/factor.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine::spectrum {

Rows::Rows(const Lattice& lattice, Spectrum spectrum, InstructionSet set)
    : lattice_(&lattice), spectrum_(std::move(spectrum)), set_(set), axes_(lattice.axes()) {
  const std::size_t last = axes_.size() - 1;
  const Turns& turns = spectrum_.turns;
  for (std::size_t j = 0; j <= last; ++j) slopes_[j] = lattice.tilts[j] - lattice.tilts[last + 1];
  level_ = slopes_[last] == 0;
  std::vector<Spectrum::Term>& terms = spectrum_.terms;
  std::ranges::sort(terms, [](const Spectrum::Term& a, const Spectrum::Term& b) {
    return std::lexicographical_compare(a.f.rbegin(), a.f.rend(), b.f.rbegin(), b.f.rend());
  });
  for (std::size_t t = 0; t < terms.size(); ++t) {
    std::size_t changed = last;
    while (t > 0 && terms[t].f[changed] == terms[t - 1].f[changed]) --changed;
    for (std::size_t j = changed + 1; j-- > 0;) {
      if (j < changed || t == 0) axes_[j].ends.emplace_back();
      axes_[j].entries.push_back(terms[t].f[j]);
      axes_[j].ends.back() = axes_[j].entries.size();
    }
  }
  for (Axis& axis : axes_) {
    std::vector<std::int64_t>& frequencies = axis.frequencies;
    for (const std::uint32_t f : axis.entries) frequencies.push_back(turns.centred(f));
    std::ranges::sort(frequencies);
    frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
    for (std::uint32_t& entry : axis.entries)
      entry = static_cast<std::uint32_t>(
          std::ranges::lower_bound(frequencies, turns.centred(entry)) - frequencies.begin());
  }
  // With z = e^(−slope)·ω^(−f), the series from x on has the sum z^x/(1 − z).
  Phasor factor = 1;
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const std::int32_t f = terms[t].f[last];
    if ((t == 0 || f != terms[t - 1].f[last]) && (f != 0 || !level_))
      factor = Phasor(Real{1} / Frequency{-f, turns.period()}.complement(slopes_[last], 1));
    values_.push_back(times(terms[t].value, factor));
  }
}

// Each power comes from the one before, but every so often from the table, so that little rounding
// builds up.
template <std::size_t Width>
[[gnu::always_inline]] inline void Rows::turn(std::size_t axis, const Positions& positions,
                                              std::vector<PhasorOctet>& turns) const {
  constexpr std::size_t longest_chain = 32;
  const std::vector<std::int64_t>& frequencies = axes_[axis].frequencies;
  const std::int64_t stride = spectrum_.mesh.strides[axis];
  const auto look_up = [&](std::int64_t f) __attribute__((always_inline)) {
    if (f == 0) return Phasors<Width>(1.0);
    PhasorOctet own;
    for (std::size_t lane = 0; lane < lanes; ++lane)
      own.set(lane, spectrum_.turns(-f * positions[lane]));
    return Phasors<Width>(own);
  };
  turns.resize(std::max(turns.size(), frequencies.size()));
  const Phasors<Width> step = look_up(stride);
  Phasors<Width> power;
  for (std::size_t i = 0; i < frequencies.size(); ++i) {
    const bool follows = i % longest_chain != 0 && frequencies[i] == frequencies[i - 1] + stride;
    power = follows ? power * step : look_up(frequencies[i]);
    power.store(turns[i]);
  }
}

Octet RowOctet::chances(const Spans& spans, double log_unit) const {
  const Rows& rows = *rows_;
  const Lattice& lattice = *rows.lattice_;
  const std::size_t last = rows.axes_.size() - 1;
  const std::size_t count = rows.axes_[last].frequencies.size();
  std::array<Rows::Positions, 2> ends{};
  for (std::size_t lane = 0; lane < size; ++lane) {
    ends[0][lane] = spans[lane].low;
    ends[1][lane] = spans[lane].high + 1;
  }
  std::array<Octet, 2> series{};
  vectorised(
      rows.set_, [&](auto width) __attribute__((always_inline)) {
        for (std::size_t end = 0; end < 2; ++end) {
          rows.turn<width()>(last, ends[end], *scratch_);
          Residues<width()> sum;
          for (std::size_t i = rows.level_ ? 1 : 0; i < count; ++i)
            sum = sum + (Phasors<width()>(terms_[i]) * Phasors<width()>((*scratch_)[i])).re;
          sum.store(series[end]);
        }
      });

  Octet result{};
  for (std::size_t lane = 0; lane < size; ++lane) {
    if (spans[lane].empty()) continue;
    double from = series[0].lanes[lane];
    double beyond = series[1].lanes[lane];
    if (rows.level_)
      from += terms_[0].re.lanes[lane] * static_cast<double>(ends[1][lane] - ends[0][lane]);
    if (lattice.log_scale != 0) {
      double log_factor = rows.spectrum_.log_mean_weight - log_unit -
                          lattice.tilts[last + 1] * static_cast<double>(lattice.total);
      for (std::size_t j = 0; j < last; ++j)
        log_factor -= rows.slopes_[j] * static_cast<double>(points[lane][j]);
      from *= std::exp(log_factor - rows.slopes_[last] * static_cast<double>(ends[0][lane]));
      beyond *= std::exp(log_factor - rows.slopes_[last] * static_cast<double>(ends[1][lane]));
    }
    result.lanes[lane] = copies[lane] * (from - beyond);
  }
  return result;
}

/// One thread's way down the axes.
class Rows::Descent {
 public:
  explicit Descent(const Rows& rows) : rows_(&rows) {
    for (std::size_t j = 0; j + 1 < rows.axes_.size(); ++j) {
      sums_[j].resize(rows.axes_[j].ends.size());
      if (j > 0) terms_[j].resize(rows.axes_[j].entries.size());
    }
  }

  using Visit = std::function<void(const RowOctet&)>;
  /// Within a class the coordinates ascend, and the `copies` count the other orders.
  void descend(std::size_t axis, Point point, Span span, double copies, const Domain& domain,
               const Visit& visit) {
    const std::vector<int>& classes = rows_->lattice_->classes;
    std::size_t alike = 0;
    std::size_t equal = 0;
    for (std::size_t j = axis; j-- > 0 && classes[j] == classes[axis]; ++alike) {
      span.low = std::max(span.low, point[j]);
      equal += point[j] == point[axis - 1] ? 1 : 0;
    }
    RowOctet octet;
    for (Coordinate first = span.low; first <= span.high; first += lanes) {
      octet.size = std::min<Coordinate>(lanes, span.high - first + 1);
      Positions positions{};
      for (std::size_t lane = 0; lane < octet.size; ++lane) {
        point[axis] = positions[lane] = first + static_cast<Coordinate>(lane);
        octet.points[lane] = point;
        octet.copies[lane] =
            copies * static_cast<double>(alike + 1) /
            static_cast<double>(alike > 0 && point[axis] == point[axis - 1] ? equal + 1 : 1);
      }
      sum_axis(axis, positions);
      if (axis + 2 == rows_->axes_.size()) {
        octet.rows_ = rows_;
        octet.terms_ = sums_[axis].data();
        octet.scratch_ = &turns_;
        visit(octet);
        continue;
      }
      for (std::size_t lane = 0; lane < octet.size; ++lane) {
        const Span next = domain(octet.points[lane], axis + 1);
        if (next.empty()) continue;
        for (std::size_t i = 0; i < sums_[axis].size(); ++i)
          terms_[axis + 1][i] = sums_[axis][i][lane];
        descend(axis + 1, octet.points[lane], next, octet.copies[lane], domain, visit);
      }
    }
  }

 private:
  void sum_axis(std::size_t axis, const Positions& positions) {
    const Axis& own = rows_->axes_[axis];
    const Phasor* terms = axis == 0 ? rows_->values_.data() : terms_[axis].data();
    vectorised(
        rows_->set_, [&](auto width) __attribute__((always_inline)) {
          using Number = Phasors<width()>;
          rows_->turn<width()>(axis, positions, turns_);
          const PhasorOctet* turns = turns_.data();
          const std::uint32_t* entries = own.entries.data();
          for (std::size_t next = 0, i = 0; next < own.ends.size(); ++next) {
            Number sum;
            for (const std::size_t end = own.ends[next]; i < end; ++i)
              sum = sum + Number(terms[i]) * Number(turns[entries[i]]);
            sum.store(sums_[axis][next]);
          }
        });
  }

  const Rows* rows_;
  std::array<std::vector<Phasor>, most_groups> terms_;
  std::array<std::vector<PhasorOctet>, most_groups> sums_;
  std::vector<PhasorOctet> turns_;
};

std::size_t Rows::tasks(const Domain& domain) const {
  const Span span = domain({}, 0);
  return span.empty() ? 0 : (span.high - span.low) / task_length() + 1;
}

void Rows::walk(const Domain& domain,
                const std::function<void(std::size_t, const RowOctet&)>& visit,
                const Context& context) const {
  const Span span = domain({}, 0);
  const std::size_t count = tasks(domain);
  PerWorker<Descent> descents([this] { return Descent(*this); });
  parallel_each(count, [&](std::size_t task) {
    const Coordinate low = span.low + static_cast<Coordinate>(task) * task_length();
    descents.local().descend(0, {}, {low, std::min(span.high, low + task_length() - 1)}, 1, domain,
                             [&](const RowOctet& octet) { visit(task, octet); });
    context.advance(1 / static_cast<double>(count));
  });
}

double Rows::operations(const Acceptance& region, double radius, double spans) const {
  Reals entries{};
  for (std::size_t j = 0; j < axes_.size(); ++j)
    entries[j] = static_cast<double>(axes_[j].entries.size());
  return walk_operations(*lattice_, region, radius, entries, spans);
}

// Prices are from a profile of four groups of 50, and of six treatments in 30 blocks.
double walk_operations(const Lattice& lattice, const Acceptance& region, double radius,
                       const Reals& entries, double spans) {
  constexpr double entry = 0.15;
  constexpr double copying_an_entry = 0.7;
  constexpr double curved_span = 35;
  constexpr double flat_span = 120;
  const std::size_t last = lattice.axes() - 1;
  double operations = 0;
  double sorted = 1;
  for (std::size_t axis = 0, alike = 0; axis < last; ++axis) {
    alike = axis > 0 && lattice.classes[axis] == lattice.classes[axis - 1] ? alike + 1 : 1;
    const double prefixes =
        (region.volume(radius, axis + 1) + lanes * region.volume(radius, axis)) /
        (sorted *= static_cast<double>(alike));
    const double span =
        (region.is_ellipsoid() ? curved_span : flat_span) + 4 * entry * entries[last];
    operations +=
        prefixes * (entry * entries[axis] +
                    (axis + 1 < last ? copying_an_entry * entries[axis + 1] : spans * span));
  }
  return operations;
}

}  // namespace exactrank::engine::spectrum
