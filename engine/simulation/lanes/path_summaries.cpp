// A swap changes the terms of its two runs, and those between them if they depend on what went
// before.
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
  }

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    vectorised(set_, [&] {
      for (std::size_t r = 0; r < terms_.size(); ++r) {
        for (std::size_t j = 0; j < groups_; ++j)
          dealt_[r * groups_ + j] = allocations.count_in(places_->runs()[r], j);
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

  [[nodiscard]] std::span<const Reals> summary() const override { return {&total_, 1}; }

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
    total_ = total;
  }

  template <class Times>
  void shift(const Move& move, const Times& times) {
    vectorised(set_, [&] {
      const std::size_t low = places_->run_of(move.low);
      const std::size_t high = places_->run_of(move.high);
      const Ints& rising = allocations_.labels[move.low];
      const Ints& falling = allocations_.labels[move.high];
      for (std::size_t j = 0; j < groups_; ++j) {
        const auto own = static_cast<std::int32_t>(j);
        Ints& lower = dealt_[low * groups_ + j];
        Ints& upper = dealt_[high * groups_ + j];
        each_lane([&](std::size_t lane) {
          const int gain = times(lane) * (static_cast<int>(rising[lane] == own) -
                                          static_cast<int>(falling[lane] == own));
          lower[lane] -= gain;
          upper[lane] += gain;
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
  Reals total_{0};
};

}  // namespace

std::unique_ptr<Summaries> path_summaries(const Places& places, const Path& path,
                                          const Context& context) {
  return std::make_unique<PathSummaries>(places, path, context);
}

}  // namespace exactrank::engine
