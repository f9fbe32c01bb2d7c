// A run of t equal values, split as x among groups that had r left, adds Σ w(u,v) x_u r_v to the
// form in t!/Πx_j! ways. So each node's row is a weighted sum of shifted rows of the step before.
// Cost: Π(n_j + 1) rows, each as long as the form's range, times the splits of a run.
#include "engine/exact/count_sweep/form_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>

#include "engine/model/approximate_counts.hpp"
#include "engine/model/layout.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine {

FormSweep::FormSweep(const BlockForm& problem, const Context& context)
    : problem_(&problem),
      lengths_(problem.step_lengths()),
      dealt_before_(lengths_.size()),
      scores_(scores_of(problem.block)),
      bits_(digit_bits_for(weight_sum(std::ranges::max(lengths_)))),
      nodes_{{Counts(problem.block.sizes.size())}},
      counts_(context.memory()),
      next_counts_(context.memory()) {
  std::exclusive_scan(lengths_.begin(), lengths_.end(), dealt_before_.begin(), 0);
}

BigInt FormSweep::weight_sum(int length) const {
  return pow(BigInt(problem_->block.sizes.size()), length);
}

Polynomial FormSweep::result() const {
  const Node& node = nodes_.front();
  return {node.lowest,     problem_->step,   static_cast<std::size_t>(node.length),
          counts_.cell(0), counts_.digits(), bits_};
}

std::vector<double> FormSweep::step_costs() const {
  const Counts& sizes = problem_->block.sizes;
  std::vector<double> costs;
  for (std::size_t step = 0; step < lengths_.size(); ++step) {
    const int dealt = dealt_before_[step] + lengths_[step];
    costs.push_back(split_count(dealt, sizes) * split_count(lengths_[step], sizes) *
                    std::pow(dealt, 3));
  }
  return costs;
}

template <class Visit>
void FormSweep::for_each_source(std::size_t step, const Counts& counts, const Visit& visit) const {
  const Form& form = problem_->form;
  Counts before(counts.size());
  Counts remaining(counts.size());
  for_each_split(lengths_[step], counts, [&](const Counts& dealt) {
    Coordinate gain = 0;
    for (std::size_t j = 0; j < counts.size(); ++j) {
      before[j] = counts[j] - dealt[j];
      remaining[j] = problem_->block.sizes[j] - before[j];
      if (problem_->by_rank) gain += scores_[step] * form(0, j) * dealt[j];
    }
    if (!problem_->by_rank) gain = form.gain(dealt, remaining);
    const Node& source = *std::ranges::lower_bound(nodes_, before, {}, &Node::counts);
    visit(source, dealt, source.lowest + gain);
  });
}

std::vector<FormSweep::Node> FormSweep::next_nodes(std::size_t step) const {
  std::vector<Node> nodes;
  for_each_split(dealt_before_[step] + lengths_[step], problem_->block.sizes,
                 [&](const Counts& counts) { nodes.push_back({counts}); });
  parallel_ranges(nodes.size(), 64, [&](std::size_t begin, std::size_t end) {
    for (Node& node : std::span(nodes).subspan(begin, end - begin)) {
      node.lowest = std::numeric_limits<Coordinate>::max();
      Coordinate highest = -node.lowest;
      for_each_source(step, node.counts,
                      [&](const Node& source, const Counts& /*dealt*/, Coordinate lowest) {
                        node.lowest = std::min(node.lowest, lowest);
                        highest = std::max(highest, lowest + (source.length - 1) * problem_->step);
                      });
      node.length = (highest - node.lowest) / problem_->step + 1;
    }
  });
  for (std::size_t i = 1; i < nodes.size(); ++i)
    nodes[i].offset = nodes[i - 1].offset + nodes[i - 1].length;
  return nodes;
}

void FormSweep::advance(std::size_t step, const Context& context) {
  std::vector<Node> nodes = next_nodes(step);
  const int dealt = dealt_before_[step] + lengths_[step];
  const BigInt largest = std::min(multinomial(problem_->block.sizes), weight_sum(dealt));
  const StepFormat format(bits_, counts_.digits(), largest, weight_sum(lengths_[step]));
  std::vector<std::size_t> starts;
  starts.reserve(nodes.size() + 1);
  for (const Node& node : nodes) starts.push_back(node.offset);
  starts.push_back(starts.back() + nodes.back().length);
  next_counts_.resize(starts.back(), format.target_digits);

  struct Shifted {
    const Node* source;
    Coordinate cell;
    std::vector<Word> weight;
  };
  PerWorker<Multinomials> multinomials([] { return Multinomials(); });
  fill_pieces(next_counts_, starts, format, context, [&](std::size_t i, RowSum& sum) {
    std::vector<Shifted> terms;
    for_each_source(step, nodes[i].counts,
                    [&](const Node& source, const Counts& split, Coordinate lowest) {
                      terms.push_back({&source, (lowest - nodes[i].lowest) / problem_->step,
                                       to_digits(multinomials.local()(split), bits_)});
                    });
    context.spend(edge_operations * static_cast<double>(terms.size()));
    sum.write(next_counts_.cell(starts[i]), nodes[i].length,
              [&](Coordinate /*first*/, Coordinate /*size*/) {
                context.check();
                for (const auto& [source, cell, weight] : terms) {
                  sum.add(counts_.cell(source->offset), cell, source->length, weight);
                }
              });
  });
  counts_.swap(next_counts_);
  nodes_ = std::move(nodes);
}

void FormSweep::save(Writer& out) const { counts_.save(out); }

void FormSweep::load(SavedState& saved) {
  for (std::size_t step = 0; step < saved.steps; ++step) nodes_ = next_nodes(step);
  counts_.load(saved.in, nodes_.back().offset + nodes_.back().length);
}

}  // namespace exactrank::engine
