// The generating function E e^(ζF) of a form in one block, by dealing its runs from the highest
// down.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/single_form.hpp"
#include "engine/numerical/shared/phasors.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine::spectrum {

class FormDealing {
 public:
  static constexpr std::size_t most_groups = 8;

  /// Deals runs of these lengths, which may be only some of the block's. It leaves out the vectors
  /// of counts whose chance is below e^(−depth). The form and the sizes must outlive it.
  FormDealing(const Form& form, const Counts& sizes, Counts lengths, double depth);

  /// Returns about the cost of one `deal`, without making anything.
  static double operations(const Counts& sizes, const Counts& lengths, double depth);
  [[nodiscard]] double cells() const { return cells_; }
  [[nodiscard]] double bytes() const;

  /// Each thread has its own.
  struct Scratch {
    std::vector<PhasorOctet> source;
    std::vector<PhasorOctet> target;
    std::vector<PhasorOctet> powers;
  };
  /// Each lane has ζ = tilt + 2πi·f/period.
  struct Arguments {
    std::array<double, lanes> tilts;
    std::array<std::int64_t, lanes> frequencies;
  };
  /// Returns E[e^(ζF); the groups have these counts] for each final vector of counts, where F is
  /// the form among the dealt values. After a whole block there is only one.
  std::span<const PhasorOctet> deal(const Arguments& arguments, const Turns& turns,
                                    Scratch& scratch, InstructionSet set) const;

 private:
  using Vector = std::array<int, most_groups>;
  /// A row fixes the counts of all groups but the last two, and runs along the first of those.
  struct Row {
    int first = 0;
    int length = 0;
    std::size_t offset = 0;
  };
  struct Level {
    int dealt = 0;
    Vector low{};
    Vector high{};
    std::vector<Row> rows{};  ///< They fill the box from `low` to `high`, first group fastest.
    std::size_t cells = 0;
  };
  template <std::size_t Width>
  class Step;

  [[nodiscard]] Level level_at(int dealt, double depth) const;
  /// Moves to the next row of the box, and returns false after the last.
  [[nodiscard]] bool advance(Vector& counts, const Level& level) const;

  const Form* form_;
  const Counts* sizes_;
  std::size_t outer_;  ///< So many groups pick a row.
  int all_;
  Counts lengths_;
  std::vector<Level> levels_;
  /// For each run, group and count, a factor of the chance that the run splits in that way.
  std::vector<std::array<std::vector<double>, most_groups>> split_chances_;
  std::vector<std::vector<double>> log_ways_;  ///< This is ln C(size, count), for each group.
  Coordinate largest_gain_ = 0;
  double cells_ = 0;
  double mass_ = 0;  ///< The last level has this chance if values fall independently.
};

}  // namespace exactrank::engine::spectrum
