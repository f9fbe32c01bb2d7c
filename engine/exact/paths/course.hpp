// The order in which a sum along the path is best dealt, and a bound on what is still to come.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/model/path.hpp"

namespace exactrank::engine::paths {

/// A table of cells is turned so that its shorter side gives the groups. Its longest runs go at the
/// ends, where there are few nodes. The groups ascend in size.
class Course {
 public:
  explicit Course(const Path& path);

  [[nodiscard]] const Path& path() const { return *path_; }
  /// These take what the group has left before the step.
  [[nodiscard]] SignedWide term(std::size_t step, std::size_t j, int dealt, int left) const {
    return turned_ ? path_->term(groups_[j], runs_[step], dealt, 0)
                   : path_->term(runs_[step], groups_[j], dealt, sizes[j] - left);
  }
  [[nodiscard]] double near_term(std::size_t step, std::size_t j, int dealt, int left) const {
    return turned_ ? path_->near_term(groups_[j], runs_[step], dealt, 0)
                   : path_->near_term(runs_[step], groups_[j], dealt, sizes[j] - left);
  }
  /// Whether this group and the one before it have the same terms.
  [[nodiscard]] bool is_like_previous(std::size_t j) const {
    return j > 0 && (path_->has_like_cells() || sizes[j] == sizes[j - 1]);
  }

  Counts sizes;
  Counts lengths;

 private:
  const Path* path_;
  bool turned_;
  std::vector<std::size_t> groups_;
  std::vector<std::size_t> runs_;
};

/// Let each group take what it likes from the runs, but pay a price for each value. The groups'
/// least costs then bound the sum from below, whatever the prices are (Lagrange). At the right ones
/// the groups nearly fill each run, and the bound is close.
class LeastCompletions {
 public:
  explicit LeastCompletions(const Course& course);

  /// Returns the bound on the terms from this step on.
  [[nodiscard]] double bound(std::size_t step, std::span<const int> left) const;
  /// The numbers behind a bound are about this large, beside the threshold.
  [[nodiscard]] double magnitude() const { return refunds_.front(); }
  /// The bound rises by this if the group is dealt so many.
  [[nodiscard]] double regret(std::size_t step, std::size_t j, int dealt, int left) const {
    return cost(step, j, dealt, left) - least_[step][j][left];
  }

 private:
  [[nodiscard]] double cost(std::size_t step, std::size_t j, int dealt, int left) const {
    return course_->near_term(step, j, dealt, left) - prices_[step] * dealt +
           least_[step + 1][j][left - dealt];
  }

  const Course* course_;
  std::vector<double> prices_;
  std::vector<double> refunds_;
  std::vector<std::vector<std::vector<double>>> least_;  ///< [step][group][left]
};

}  // namespace exactrank::engine::paths
