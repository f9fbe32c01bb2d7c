// Where a value of group u rises and one of v falls, a form f rises by Σ_w m_w (f(w,u) − f(w,v)),
// with m as in run_counts.hpp.
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/lanes/run_counts.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class FormSummaries final : public Summaries {
 public:
  FormSummaries(const Places& places, const SummarySpec& spec, const Context& context)
      : pairs_(pair_summaries(places, all_groups(places), false, context)),
        counts_(places, all_groups(places), context),
        forms_(&spec.forms),
        set_(context.resources->instruction_set),
        summary_(spec.forms.size()),
        changes_(spec.forms.size()) {}

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    counts_.load(allocations);
    pairs_->load(allocations);
    vectorised(set_, [&] {
      for (std::size_t f = 0; f < summary_.size(); ++f)
        summary_[f] = sum_of((*forms_)[f], pairs_->summary().data());
    });
  }

  void try_move(const Move& move) override {
    const std::span<const RunCounts::Passage> passages = counts_.passages(move);
    for (std::size_t f = 0; f < summary_.size(); ++f) {
      const Form& form = (*forms_)[f];
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const auto rising = static_cast<std::size_t>(allocations_.labels[move.low][lane]);
        const auto falling = static_cast<std::size_t>(allocations_.labels[move.high][lane]);
        Coordinate change = 0;
        for (std::size_t w = 0; w < passages.size(); ++w)
          change += Coordinate{form(falling, w) - form(rising, w)} * passages[w].passed[lane];
        summary_[f][lane] += changes_[f][lane] = static_cast<double>(change);
      }
    }
  }

  void settle(const Move& move, const Ints& accepted) override {
    for (std::size_t f = 0; f < summary_.size(); ++f) {
      Reals& sum = summary_[f];
      const Reals& change = changes_[f];
      each_lane([&](std::size_t lane) { sum[lane] -= (1 - accepted[lane]) * change[lane]; });
    }
    counts_.settle(move, accepted);
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return summary_; }

 private:
  static Reals sum_of(const Form& form, const Reals* difference) {
    Reals sum(0);
    for (std::size_t u = 0; u < form.groups(); ++u) {
      for (std::size_t v = u + 1; v < form.groups(); ++v, ++difference) {
        const double weight = form(u, v);
        each_lane([&](std::size_t lane) { sum[lane] += weight * (*difference)[lane]; });
      }
    }
    return sum;
  }

  std::unique_ptr<Summaries> pairs_;  ///< only for `load`
  RunCounts counts_;
  const std::vector<Form>* forms_;
  InstructionSet set_;
  Allocations allocations_;
  std::vector<Reals> summary_;
  std::vector<Reals> changes_;
};

}  // namespace

std::unique_ptr<Summaries> form_summaries(const Places& places, const SummarySpec& spec,
                                          const Context& context) {
  return std::make_unique<FormSummaries>(places, spec, context);
}

}  // namespace exactrank::engine
