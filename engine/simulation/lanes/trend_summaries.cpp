// The form of a correlation, which may have as many groups as values.
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/model/trend.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class TrendSummaries final : public Summaries {
 public:
  TrendSummaries(const Places& places, const Form& form, InstructionSet set)
      : places_(&places),
        form_(&form),
        set_(set),
        counter_(form),
        rounded_(form.reach(places.layout()) >= std::int64_t{1} << 53) {}

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    if (!form_->levels().empty() && allocations.counts.empty()) return sum_levels();
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      sum_[lane] = static_cast<double>(sum_of(lane));
  }

  void try_move(const Move& move) override {
    const Places::Run& low = places_->runs()[places_->run_of(move.low)];
    const Places::Run& high = places_->runs()[places_->run_of(move.high)];
    const Ints& rising = allocations_.labels[move.low];
    const Ints& falling = allocations_.labels[move.high];
    if (const Counts& levels = form_->levels(); !levels.empty()) {
      const auto rise = static_cast<double>(high.score - low.score);
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        sum_[lane] += change_[lane] = rise * (levels[rising[lane]] - levels[falling[lane]]);
      return;
    }
    // The two values change their order with those between them, and half do with their own runs.
    vectorised(set_, [&] {
      Ints change(0);
      for (std::uint32_t place = low.places.begin; place < high.places.end; ++place) {
        const Ints& label = allocations_.labels[place];
        const int halves = place < low.places.end || place >= high.places.begin ? 1 : 2;
        each_lane([&](std::size_t lane) {
          change[lane] +=
              halves * (order_of(label[lane], falling[lane]) - order_of(label[lane], rising[lane]));
        });
      }
      each_lane([&](std::size_t lane) { sum_[lane] += change_[lane] = change[lane]; });
    });
  }

  void settle(const Move& /*move*/, const Ints& accepted) override {
    each_lane([&](std::size_t lane) { sum_[lane] -= (1 - accepted[lane]) * change_[lane]; });
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return {&sum_, 1}; }

  void write(std::size_t lane, std::vector<Coordinate>& own) const override {
    own = {rounded_ ? sum_of(lane) : static_cast<Coordinate>(sum_[lane])};
  }

 private:
  Coordinate sum_of(std::size_t lane) const {
    counter_.restart();
    for (const Places::Run& run : places_->runs()) {
      counter_.add_run(run.score, [&](const auto& visit) {
        allocations_.for_each_member(run, lane, form_->groups(), visit);
      });
    }
    return counter_.value();
  }

  /// This reads the labels in the order in which they lie.
  void sum_levels() {
    const int* levels = form_->levels().data();
    vectorised(set_, [&] {
      Reals sum(0);
      for (const Places::Run& run : places_->runs()) {
        const auto score = static_cast<double>(run.score);
        for (const Ints& label : allocations_.labels.subspan(run.places.begin, run.places.size()))
          each_lane([&](std::size_t lane) { sum[lane] += score * levels[label[lane]]; });
      }
      sum_ = sum;
    });
  }

  static int order_of(int a, int b) { return static_cast<int>(a > b) - static_cast<int>(a < b); }

  const Places* places_;
  const Form* form_;
  InstructionSet set_;
  mutable TrendSum counter_;
  Allocations allocations_;
  bool rounded_;  ///< The sums may be too large for a double to hold exactly.
  Reals sum_{};
  Reals change_{};
};

}  // namespace

std::unique_ptr<Summaries> trend_summaries(const Places& places, const Form& form,
                                           const Context& context) {
  return std::make_unique<TrendSummaries>(places, form, context.resources->instruction_set);
}

}  // namespace exactrank::engine
