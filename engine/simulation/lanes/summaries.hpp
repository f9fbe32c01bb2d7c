// The summaries of allocations in lanes, kept up to date as labels are swapped. They are held in
// doubles, which are exact below 2^53.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/runtime/context.hpp"
#include "engine/simulation/lanes/places.hpp"

namespace exactrank::engine {

class Summaries {
 public:
  virtual ~Summaries() = default;

  /// Takes up these allocations. The caller swaps their labels, after `settle`.
  virtual void load(const Allocations& allocations) = 0;
  /// Changes the summaries as the move would.
  virtual void try_move(const Move& move) = 0;
  /// Changes them back, in the lanes where the move is not `accepted`.
  virtual void settle(const Move& move, const Ints& accepted) = 0;

  /// As `SummaryKind` lays them out; but for fine sums, these are the sums of the listed scores,
  /// and for risk sets they are rounded, as `RiskSets::near_form` takes them. A path has the
  /// groups' rank sums, which tell its modes apart, and then its rounded total.
  [[nodiscard]] virtual std::span<const Reals> summary() const = 0;
  /// Writes the summary of one lane, as the kernel takes it.
  virtual void write(std::size_t lane, std::vector<Coordinate>& own) const {
    own.clear();
    for (const Reals& lanes : summary()) own.push_back(static_cast<Coordinate>(lanes[lane]));
  }
};

std::unique_ptr<Summaries> rank_sum_summaries(const Places& places, const SummarySpec& spec,
                                              const Context& context);
/// The summary is that of a design with only these groups, in this order.
std::unique_ptr<Summaries> pair_summaries(const Places& places, Counts groups, bool with_ties,
                                          const Context& context);
std::unique_ptr<Summaries> form_summaries(const Places& places, const SummarySpec& spec,
                                          const Context& context);
std::unique_ptr<Summaries> trend_summaries(const Places& places, const Form& form,
                                           const Context& context);
std::unique_ptr<Summaries> placement_summaries(const Places& places, const Context& context);
std::unique_ptr<Summaries> path_summaries(const Places& places, const Path& path,
                                          const Context& context);
std::unique_ptr<Summaries> risk_set_summaries(const Places& places, const RiskSets& sets,
                                              const Context& context);

}  // namespace exactrank::engine
