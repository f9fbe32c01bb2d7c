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
    marked_times,    ///< a column of times, and for each group one with 1 for an event, or 0
    numbers_alive,   ///< a column of times, and for each group one with its number alive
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

/// Throws a `Fault` if a column beside two variables may count the units that have each pair.
void check_no_counts(const Profile& first, const Profile& second, const Columns& columns,
                     const Frame& frame);

/// Returns a choice for each way in which another column could tell which times are events.
std::vector<Choice> event_choices(const Reading& reading, const Columns& columns,
                                  const Frame& frame);
/// Throws a `Fault` if a test that knows no censoring would pass over a column of events. Beside a
/// column that is called "value" or "score", and not a time, that is only noted.
void check_no_events(const Reading& reading, const Columns& columns, Notes& notes);

/// Which column is what. They are the frame's own.
struct Roles {
  using List = std::vector<const FrameColumn*>;

  Reading::Shape shape;
  const FrameColumn* group = nullptr;
  List values{};   ///< The long form has at most one.
  List block{};    ///< These name the blocks together,
  List cluster{};  ///< and these the subjects.
  const FrameColumn* count = nullptr;
  const FrameColumn* time = nullptr;  ///< This is for the shapes whose values only count times.
  std::optional<EventColumn> event{};
  List event_counts{};
  List spare{};
};

/// Returns the roles in a table of times, if the file is one. Throws a `Fault` if it may be.
std::optional<Roles> roles_of_time_table(const Columns& columns, const Frame& frame,
                                         const ReadOptions& options);

/// These are for an outcome that is a category. The second returns nothing if the columns are too
/// many for their roles to be plain.
bool is_table_of_counts(const Frame& frame, const ReadOptions& options);
std::optional<Roles> roles_of_labels(const Columns& columns, const Frame& frame,
                                     const ReadOptions& options);

/// Takes the reading that is clearly the best. Otherwise it throws a `Fault`, whose choices
/// are the likely readings.
Roles assign_roles(const Frame& frame, const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
