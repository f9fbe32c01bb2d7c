#include "analysis/scan/chunk.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <exception>
#include <map>
#include <span>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "analysis/families/family.hpp"
#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "analysis/scan/rows.hpp"
#include "engine/model/layout.hpp"
#include "engine/runtime/bytes.hpp"
#include "exactrank/errors.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

/// The kernels of larger designs are built again, since a chunk's would take too much memory.
constexpr std::size_t most_kept_values = 200;

Tail large_sample_tail(const kernels::Definition& definition, const Observed& observed) {
  std::vector<Tail> tails;
  for (const Side& side : observed.sides) {
    tails.push_back(inference::tail_from_log(
        definition.law(side.design)->log_tail(side.question.thresholds.front().to_double()),
        Method::asymptotic));
  }
  return of_sides(tails);
}

/// Appends the distinct ones to `distinct`, and returns the place there of each.
std::vector<std::size_t> places_among_distinct(const std::vector<const Value*>& values,
                                               std::vector<Value>& distinct) {
  if (values.size() == 1) {
    distinct.push_back(*values.front());
    return {0};
  }
  std::multimap<double, std::size_t> by_double;
  std::vector<std::size_t> places;
  for (const Value* value : values) {
    const double near = value->to_double();
    const auto [first, last] = by_double.equal_range(near);
    const auto same =
        std::find_if(first, last, [&](const auto& own) { return distinct[own.second] == *value; });
    places.push_back(same == last ? by_double.emplace(near, distinct.size())->second
                                  : same->second);
    if (places.back() == distinct.size()) distinct.push_back(*value);
  }
  return places;
}

}  // namespace

Chunk::Chunk(const Cohort& cohort, std::vector<std::size_t> outcomes, Scan* scan,
             const engine::Context& context)
    : cohort_(&cohort), outcomes_(std::move(outcomes)), scan_(scan), entries_(outcomes_.size()) {
  engine::parallel_ranges(
      entries_.size(), 1 + 2048 / cohort.samples(), [&](std::size_t begin, std::size_t end) {
        for (std::size_t place = begin; place < end; ++place) {
          try {
            read(place);
          } catch (const InvalidInput& fault) {
            entries_[place].error = fault.what();
          } catch (const LimitExceeded& fault) {
            entries_[place].error = fault.what();
          }
        }
        context.advance(static_cast<double>(end - begin) / static_cast<double>(entries_.size()));
      });
  std::unordered_map<std::string_view, std::size_t> by_design;
  for (std::size_t place = 0; place < entries_.size(); ++place) {
    if (entries_[place].design.empty()) continue;
    const auto [alike, fresh] = by_design.try_emplace(entries_[place].design, by_design_.size());
    if (fresh) by_design_.emplace_back();
    by_design_[alike->second].push_back(place);
  }
}

void Chunk::read(std::size_t place) {
  const kernels::Definition& definition = cohort_->definition();
  const std::size_t outcome = outcomes_[place];
  if (definition.kernel == nullptr) return read_by_normal_theory(outcome);
  auto [sample, observed, lost_blocks] = cohort_->observe(outcome);
  std::size_t used = 0;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    used += sample.block(b).size();
    for (std::size_t i = 0; scan_ != nullptr && i < sample.block(b).size(); ++i)
      ++scan_->sizes[sample.block(b)[i].group][outcome];
  }
  if (scan_ != nullptr) {
    const Effect effect = family_of(definition).effect_of(definition, sample, observed);
    scan_->value[outcome] = observed.value.to_double();
    scan_->effect[outcome] = effect.size.value;
    scan_->highest[outcome] = effect.highest;
    if (definition.law != nullptr) {
      store_tail(*scan_, outcome,
                 sample.all_tied() ? Tail{.method = Method::asymptotic}
                                   : large_sample_tail(definition, observed));
      scan_->asymptotic_p[outcome] = scan_->p[outcome];
    }
  }
  Entry& entry = entries_[place];
  entry.lost_blocks = lost_blocks;
  if (cohort_->options().method == Method::asymptotic) return;
  const Design& design = observed.design;
  // All outcomes share a covariate's ties.
  const bool untied =
      sample.covariate() != nullptr ? sample.margins(0).ties.empty() : !design.tied();
  entry.common = used == cohort_->samples() && untied && design.values.empty() &&
                 observed.sides.front().design.observations() == used;
  entry.design = design_bytes(definition, observed) + (entry.common ? 'c' : ' ');
  for (Side& side : observed.sides)
    entry.thresholds.push_back(std::move(side.question.thresholds.front()));
  if (!entry.common && used <= most_kept_values) entry.sides = std::move(observed.sides);
}

void Chunk::read_by_normal_theory(std::size_t outcome) {
  if (scan_ == nullptr) return;
  const TestResult result = cohort_->test_alone(outcome);
  for (std::size_t j = 0; j < result.groups.size(); ++j)
    scan_->sizes[j][outcome] = static_cast<int>(result.groups[j].size);
  scan_->value[outcome] = result.value;
  scan_->effect[outcome] = result.measures.front().value;
  scan_->highest[outcome] = result.highest ? static_cast<int>(*result.highest) : -1;
  store_tail(*scan_, outcome, result);
}

void Chunk::find_tails(const Alike& alike, ScanSetting& setting) {
  std::vector<Side> sides = std::move(entries_[alike.front()].sides);
  if (sides.empty()) sides = cohort_->observe(outcomes_[alike.front()]).observed.sides;
  std::vector<std::vector<ManyTails::Found>> found;
  std::vector<std::vector<std::size_t>> places;
  for (Side& side : sides) {
    std::vector<const Value*> values;
    for (const std::size_t place : alike)
      values.push_back(&entries_[place].thresholds[found.size()]);
    std::vector<Value> distinct;
    places.push_back(places_among_distinct(values, distinct));
    found.push_back(
        ManyTails(setting, std::move(side), entries_[alike.front()].common).find(distinct));
  }
  for (std::size_t member = 0; member < alike.size(); ++member) {
    std::vector<Tail> tails;
    for (std::size_t side = 0; side < found.size(); ++side) {
      const auto& [tail, error] = found[side][places[side][member]];
      if (tail) tails.push_back(*tail);
      if (!error.empty()) entries_[alike[member]].error = error;
    }
    // Of two sides, only the smaller can have a tail below a half.
    if (tails.size() < found.size() && (tails.empty() || tails.front().p >= 0.5)) continue;
    const std::size_t outcome = outcomes_[alike[member]];
    const Tail tail =
        inference::times(std::ranges::min(tails, inference::is_smaller), found.size());
    if (!gives_way_to_law(tail, scan_->log10_p[outcome], setting.options))
      store_tail(*scan_, outcome, tail);
  }
}

// A large design has all the threads to itself; the others run side by side.
void Chunk::find_tails(ScanSetting& setting, const engine::Context& context) {
  const auto do_design = [&](const Alike& alike) {
    find_tails(alike, setting);
    context.advance(static_cast<double>(alike.size()) / static_cast<double>(entries_.size()));
  };
  const auto is_large = [this](const Alike& alike) {
    return entries_[alike.front()].common || alike.size() * 16 > entries_.size();
  };
  const std::span small(std::partition(by_design_.begin(), by_design_.end(), is_large),
                        by_design_.end());
  std::for_each(by_design_.data(), small.data(), do_design);
  engine::parallel_each(small.size(), [&](std::size_t i) { do_design(small[i]); });

  for (std::size_t place = 0; place < entries_.size(); ++place) {
    if (entries_[place].error.empty()) continue;
    const std::size_t outcome = outcomes_[place];
    const double none = std::nan("");
    store_tail(*scan_, outcome, {.p = none, .log10_p = none, .method = Method::automatic});
    scan_->value[outcome] = scan_->effect[outcome] = scan_->asymptotic_p[outcome] = none;
    scan_->highest[outcome] = -1;
    scan_->errors.emplace_hint(scan_->errors.end(), outcome, std::move(entries_[place].error));
  }
}

// A design that several of these outcomes have is taken to be counted once in each chunk, and any
// other to stand for as many designs as outcomes.
Plan Chunk::outline(ScanSetting& setting, std::size_t count, std::size_t chunks) const {
  const double scale = static_cast<double>(count) / static_cast<double>(entries_.size());
  Plan whole{.method = cohort_->definition().kernel == nullptr ? Method::normal_theory
                                                               : Method::asymptotic,
             .algorithm = "quadrature"};
  std::map<std::pair<Method, std::string>, std::size_t> uses;
  std::exception_ptr refusal;
  for (const Alike& alike : by_design_) {
    const Entry& entry = entries_[alike.front()];
    Observed observed = cohort_->observe(outcomes_[alike.front()]).observed;
    try {
      const ManyTails tails(setting, std::move(observed.sides.front()), entry.common);
      const Plan plan = tails.outline(entry.thresholds.front());
      whole.operations += plan.operations * static_cast<double>(entry.thresholds.size()) *
                          (tails.shared() && (entry.common || alike.size() > 1)
                               ? static_cast<double>(chunks)
                               : scale * static_cast<double>(alike.size()));
      whole.bytes = std::max(whole.bytes, plan.bytes);
      uses[{plan.method, plan.algorithm}] += alike.size();
    } catch (const LimitExceeded&) {
      refusal = std::current_exception();
    } catch (const InvalidInput&) {
      refusal = std::current_exception();
    }
  }
  if (uses.empty() && refusal) std::rethrow_exception(refusal);
  if (!uses.empty())
    std::tie(whole.method, whole.algorithm) =
        std::ranges::max_element(uses, {}, [](const auto& use) { return use.second; })->first;
  return whole;
}

std::size_t Chunk::with_lost_blocks() const {
  return std::ranges::count(entries_, true, &Entry::lost_blocks);
}

}  // namespace exactrank::analysis
