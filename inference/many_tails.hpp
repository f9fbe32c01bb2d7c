// The tails of one design at many observed values, within a scan's budgets. The method for a value
// follows from the design and that value alone, whatever other values come with it.
#pragma once

#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "inference/method.hpp"

namespace exactrank::inference {

/// What all of a scan's designs share.
struct ScanSetting {
  const kernels::Definition& definition;
  const Options& options;  ///< with the memory limit stated, and no progress or processes
  Method method;
  std::mutex large_work{};  ///< held by the one count that may take most of the memory
};

class ManyTails {
 public:
  struct Found {
    std::optional<Tail> tail{};  ///< if empty without an error, the large-sample law must serve
    std::string error{};
  };

  /// The question of the query is ignored. `common` says that its design is that of every outcome
  /// that has no ties and no missing values.
  ManyTails(ScanSetting& setting, Query query, bool common);

  /// The thresholds are distinct.
  std::vector<Found> find(std::span<const Value> thresholds);

  /// For one threshold. If `shared`, further ones cost next to nothing.
  struct Outline {
    exactrank::Plan plan;
    bool shared;
  };
  /// Throws `LimitExceeded` or `InvalidInput` if the method that was asked for refuses.
  Outline outline(const Value& threshold);

 private:
  struct Attempt {
    Method method;
    std::unique_ptr<MethodPlan> plan;
    double most_operations = HUGE_VAL;  ///< Beyond this, it gives way to the next method.
  };

  /// The method that serves all thresholds at once, if one does.
  std::optional<Method> shared_method();
  std::vector<Found> find_together(Method method, std::span<const Value> thresholds);
  /// The plan is null for the large-sample law. `passed` is the method that gave way, if any did.
  Attempt attempt_for(const Value& threshold, Method passed);
  Found find_alone(const Value& threshold);

  std::unique_ptr<MethodPlan> plan_for(Method method, engine::Question question);
  SharedNull run(MethodPlan& plan, double most_operations);

  ScanSetting* setting_;
  Problem problem_;
  bool common_;
};

}  // namespace exactrank::inference
