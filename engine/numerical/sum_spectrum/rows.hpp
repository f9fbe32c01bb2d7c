// From a spectrum back to the chances of rows of points, eight rows at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/numerical/sum_spectrum/acceptance.hpp"
#include "engine/numerical/sum_spectrum/spectrum.hpp"

namespace exactrank::engine::spectrum {

class Rows;

/// A row fixes every axis but the last. These differ in the axis before it.
class RowOctet {
 public:
  using Spans = std::array<Span, lanes>;

  /// The first `size` lanes have a row.
  std::size_t size = 0;
  std::array<Point, lanes> points{};
  /// Each row stands for so many, which permute the fixed axes within their classes.
  std::array<double, lanes> copies{};

  /// Returns the chance of a span in each row, times its copies. Under a tilt it is the null chance
  /// over e^`log_unit`.
  [[nodiscard]] Octet chances(const Spans& spans, double log_unit = 0) const;

 private:
  friend class Rows;
  const Rows* rows_ = nullptr;
  const PhasorOctet* terms_ = nullptr;  ///< There is one for each frequency of the last axis.
  std::vector<PhasorOctet>* scratch_ = nullptr;
};

class Rows {
 public:
  /// The lattice must outlive it.
  Rows(const Lattice& lattice, Spectrum spectrum, InstructionSet set);

  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }

  /// Gives the coordinates to visit along an axis, from those of the earlier axes.
  using Domain = std::function<Span(const Point&, std::size_t axis)>;
  /// The first axis is cut into tasks, whatever the threads. One thread visits each task's rows in
  /// order.
  [[nodiscard]] std::size_t tasks(const Domain& domain) const;
  void walk(const Domain& domain,
            const std::function<void(std::size_t task, const RowOctet&)>& visit,
            const Context& context) const;
  /// The cost of a walk over a region, in which each row is asked for so many spans.
  [[nodiscard]] double operations(const Acceptance& region, double radius, double spans) const;

 private:
  friend class RowOctet;
  class Descent;
  using Positions = std::array<Coordinate, lanes>;

  /// The terms are sorted by their last axis first. An axis has an entry for each distinct setting
  /// of its own and the later frequencies.
  struct Axis {
    std::vector<std::int64_t> frequencies;  ///< These are distinct, centred and ascending.
    std::vector<std::uint32_t> entries;     ///< Each is a place among those.
    std::vector<std::size_t> ends;          ///< Each entry of the next axis sums these up to here.
  };

  /// Writes ω^(−f·position) for each frequency of the axis.
  template <std::size_t Width>
  void turn(std::size_t axis, const Positions& positions, std::vector<PhasorOctet>& turns) const;
  [[nodiscard]] Coordinate task_length() const { return axes_.size() == 2 ? 512 : lanes; }

  const Lattice* lattice_;
  Spectrum spectrum_;
  InstructionSet set_;
  std::vector<Axis> axes_;
  std::vector<Phasor> values_;
  Reals slopes_{};     ///< The logarithm of a point's weight grows along each axis at this rate.
  bool level_ = true;  ///< The weight is constant along a row, so the frequency 0 sums to a length.
};

/// The cost of a walk, if each axis has so many entries.
double walk_operations(const Lattice& lattice, const Acceptance& region, double radius,
                       const Reals& entries, double spans);

}  // namespace exactrank::engine::spectrum
