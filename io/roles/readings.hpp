// The readings that a file allows, each with the doubt that the file casts on it. All the weights
// are in readings.cpp.
#pragma once

#include <optional>
#include <vector>

#include "io/events.hpp"
#include "io/roles/profile.hpp"

namespace exactrank::io {

struct Reading {
  enum class Shape {
    long_form,       ///< a row for each observation
    wide,            ///< a column for each group
    groups_in_rows,  ///< a row for each group, and a column for each block
  };

  Shape shape;
  const Profile* group = nullptr;
  const Profile* block = nullptr;
  std::vector<const Profile*> values{};
  double doubt = 0;
};

/// A reading is clearly the best if every other has this much more doubt.
inline constexpr double clear_margin = 2;
/// Even the best is not taken with this much, unless the user has named its shape.
inline constexpr double too_much_doubt = 4;

/// The columns that the options name, and the rest.
struct Columns {
  const Profile* value = nullptr;
  const Profile* group = nullptr;
  const Profile* block = nullptr;
  const Profile* count = nullptr;
  std::vector<FrameColumn> further_blocks{};
  std::vector<const Profile*> selected{};
  std::vector<const Profile*> free{};
};

std::vector<Reading> long_readings(const Columns& columns, const Frame& frame,
                                   const ReadOptions& options);
std::vector<Reading> wide_readings(const Columns& columns, const Frame& frame,
                                   const ReadOptions& options);
/// A wide reading with a single group, which holds the differences of pairs.
std::vector<Reading> difference_readings(const Columns& columns, const Frame& frame,
                                         const ReadOptions& options);
std::vector<Reading> row_readings(const Columns& columns, const Frame& frame,
                                  const ReadOptions& options);
/// Returns the columns that could be variables, without those that only name the rows.
std::vector<const Profile*> variable_columns(const Columns& columns, const Frame& frame);

/// Throws a `Fault` if the reading would take counts for data, or pass them over.
void check_no_counts(const Reading& reading, const Columns& columns, const Frame& frame,
                     const ReadOptions& options);

/// Which column is what.
struct Roles {
  Reading::Shape shape;
  std::optional<FrameColumn> group{};
  std::optional<FrameColumn> block{};
  std::vector<FrameColumn> values{};          ///< at most one, in the long form
  std::vector<FrameColumn> further_blocks{};  ///< These name the blocks together with `block`.
  std::optional<FrameColumn> count{};
  std::optional<EventColumn> event{};
};

/// Takes the reading that is clearly the best. Otherwise it throws a `Fault`, whose choices
/// are the likely readings.
Roles assign_roles(const Frame& frame, const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
