// A swap changes the terms of its two runs, and those between them if they depend on what went
// before.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class PathSummaries final : public Summaries {
 public:
  PathSummaries(const Places& places, const Path& path, const Context& context)
      : places_(&places),
        path_(&path),
        groups_(path.sizes().size()),
        set_(context.resources->instruction_set),
        memory_(context.memory()) {
    const std::size_t runs = places.runs().size();
    memory_.resize(runs * (2 * groups_ * sizeof(Ints) + sizeof(Reals)));
    dealt_.resize(runs * groups_);
    before_.assign(dealt_.size() + groups_, Ints(0));
    terms_.assign(runs, Reals(0));
    summary_.resize(groups_ + 1);
  }

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    vectorised(set_, [&] {
      std::ranges::fill(summary_, Reals(0));
      for (std::size_t r = 0; r < terms_.size(); ++r) {
        const Places::Run& run = places_->runs()[r];
        const auto score = static_cast<double>(run.score);
        for (std::size_t j = 0; j < groups_; ++j) {
          const Ints& dealt = dealt_[r * groups_ + j] = allocations.count_in(run, j);
          Reals& sum = summary_[j];
          each_lane([&](std::size_t lane) { sum[lane] += score * dealt[lane]; });
        }
        refresh(r);
      }
      gather();
    });
  }

  void try_move(const Move& move) override {
    shift(move, [](std::size_t /*lane*/) { return 1; });
  }

  void settle(const Move& move, const Ints& accepted) override {
    shift(move, [&accepted](std::size_t lane) { return accepted[lane] - 1; });
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return summary_; }

  void write(std::size_t lane, std::vector<Coordinate>& own) const override {
    own.assign(Path::dimension, 0);
    Counts remaining = path_->sizes();
    Counts dealt(groups_);
    for (std::size_t r = 0; r < terms_.size(); ++r) {
      for (std::size_t j = 0; j < groups_; ++j) dealt[j] = dealt_[r * groups_ + j][lane];
      path_->deal(own.data(), r, dealt, remaining);
      for (std::size_t j = 0; j < groups_; ++j) remaining[j] -= dealt[j];
    }
  }

 private:
  void include(Reals& all, std::size_t lane, double term) const {
    all[lane] = path_->is_maximum() ? larger(all[lane], term) : all[lane] + term;
  }

  /// Works out a run's terms, and what the groups have before the next.
  void refresh(std::size_t r) {
    Reals terms(0);
    for (std::size_t j = 0; j < groups_; ++j) {
      const Ints& dealt = dealt_[r * groups_ + j];
      const Ints& before = before_[r * groups_ + j];
      Ints& after = before_[(r + 1) * groups_ + j];
      each_lane([&](std::size_t lane) { after[lane] = before[lane] + dealt[lane]; });
      path_->with_near_term(r, j, [&](const auto& term) {
        each_lane([&](std::size_t lane) { include(terms, lane, term(dealt[lane], before[lane])); });
      });
    }
    terms_[r] = terms;
  }

  void gather() {
    Reals total(0);
    for (const Reals& terms : terms_)
      each_lane([&](std::size_t lane) { include(total, lane, terms[lane]); });
    summary_.back() = total;
  }

  template <class Times>
  void shift(const Move& move, const Times& times) {
    vectorised(set_, [&] {
      const std::size_t low = places_->run_of(move.low);
      const std::size_t high = places_->run_of(move.high);
      const auto rise =
          static_cast<double>(places_->runs()[high].score - places_->runs()[low].score);
      const Ints& rising = allocations_.labels[move.low];
      const Ints& falling = allocations_.labels[move.high];
      for (std::size_t j = 0; j < groups_; ++j) {
        const auto own = static_cast<std::int32_t>(j);
        Reals& sum = summary_[j];
        Ints& lower = dealt_[low * groups_ + j];
        Ints& upper = dealt_[high * groups_ + j];
        each_lane([&](std::size_t lane) {
          const int gain = times(lane) * (static_cast<int>(rising[lane] == own) -
                                          static_cast<int>(falling[lane] == own));
          lower[lane] -= gain;
          upper[lane] += gain;
          sum[lane] += rise * gain;
        });
      }
      for (std::size_t r = low; r <= high; r += path_->of_cells() ? high - low : 1) refresh(r);
      gather();
    });
  }

  const Places* places_;
  const Path* path_;
  std::size_t groups_;
  InstructionSet set_;
  Reservation memory_;
  Allocations allocations_;
  std::vector<Ints> dealt_;  ///< These two are indexed by the run, and then the group.
  std::vector<Ints> before_;
  std::vector<Reals> terms_;
  std::vector<Reals> summary_;
};

}  // namespace

std::unique_ptr<Summaries> path_summaries(const Places& places, const Path& path,
                                          const Context& context) {
  return std::make_unique<PathSummaries>(places, path, context);
}

}  // namespace exactrank::engine
