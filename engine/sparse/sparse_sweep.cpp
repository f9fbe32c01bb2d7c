// Any kernel of rank sums or forms, by merging equal summaries in hash tables. It serves where the
// dense sweeps do not: several forms, incomplete blocks, or heavy ties that leave most cells empty.
// A summary in several parts is a product of independent ones; each part is swept by itself, and
// the product is read through without being stored.
#include <numeric>

#include "engine/estimates.hpp"
#include "engine/sparse/summary_rule.hpp"
#include "engine/splits.hpp"
#include "engine/tally.hpp"

namespace exactrank::engine {
namespace {

std::vector<Layout> parts_of(const Kernel& kernel) {
  const SummarySpec& spec = kernel.traits().summary;
  std::vector<Layout> parts(spec.part_count());
  for (std::size_t b = 0; b < kernel.layout().blocks.size(); ++b) {
    parts[spec.parts.empty() ? 0 : spec.parts[b]].blocks.push_back(kernel.layout().blocks[b]);
  }
  return parts;
}

/// Reads the combinations of one entry from each table that have the numbers `begin` to `end`.
void read_product(const Kernel& kernel, const std::vector<CountTable>& tables, std::size_t words,
                  std::size_t begin, std::size_t end, const BatchSink& sink) {
  const std::size_t key_lanes = kernel.traits().key_lanes;
  const CountTable& inner = tables.front();
  std::vector<Lane> keys((end - begin) * key_lanes);
  std::vector<Word> counts((end - begin) * words);
  std::vector<Lane> summary(tables.size() * inner.lanes());
  std::vector<Word> outer_count;
  for (std::size_t i = begin; i < end; ++i) {
    const std::size_t entry = i % inner.size();
    if (i == begin || entry == 0) {
      BigInt count = 1;
      for (std::size_t part = 1, rest = i / inner.size(); part < tables.size(); ++part) {
        const CountTable& table = tables[part];
        std::copy_n(table.key(rest % table.size()), table.lanes(), &summary[part * table.lanes()]);
        count *= from_digits(table.count(rest % table.size()), table.words());
        rest /= table.size();
      }
      outer_count = to_digits(count);
      outer_count.resize(words);
    }
    std::copy_n(inner.key(entry), inner.lanes(), summary.begin());
    kernel.key(summary, &keys[(i - begin) * key_lanes]);
    add_product(&counts[(i - begin) * words], outer_count.data(), words, {inner.count(entry), inner.words()});
  }
  sink({keys.data(), counts.data(), end - begin});
}

void sweep_sparsely(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Kernel& kernel = *jobs.front().kernel;
  const std::vector<Layout> parts = parts_of(kernel);
  std::vector<CountTable> tables;
  std::size_t items = 1;
  for (const Layout& part : parts) {
    tables.push_back(parts.size() == 1 ? count_summaries(kernel, context) : count_rank_sums(part, context.alone(0)));
    items *= tables.back().size();
  }
  constexpr std::size_t chunk_size = 4096;
  const BigInt total = kernel.layout().total();
  const std::size_t words = digits_for(total);
  const auto read = [&](std::size_t chunk, const BatchSink& sink) {
    read_product(kernel, tables, words, chunk * chunk_size, std::min(items, (chunk + 1) * chunk_size), sink);
  };
  const Source source{(items + chunk_size - 1) / chunk_size, read, static_cast<double>(items), words, word_bits, total};
  deliver(0, tally(kernel, jobs.front().question, source, context.part(parts.size() == 1 ? 0 : 1)));
}

struct SparseSize {
  double transitions = 0;
  double deals = 0;
  double most_states = 1;
  double last_states = 1;
};

/// ln of the number of summaries once the groups have these counts.
double log_summaries(const Kernel& kernel, const Counts& counts, double stretch) {
  const SummarySpec& spec = kernel.traits().summary;
  if (spec.kind == SummaryKind::rank_sums) return log_rank_sum_vectors(counts, stretch);
  std::vector<double> widths;  // forms have at most a dimension for each pair
  for (const Form& form : spec.forms) widths.push_back(std::log1p(stretch * static_cast<double>(form.reach(counts))));
  const double dimensions = static_cast<double>(std::min(widths.size(), pair_count(counts.size())));
  return kernel.traits().kept_power * std::accumulate(widths.begin(), widths.end(), 0.0) * dimensions / static_cast<double>(widths.size());
}

/// Each step is judged by its typical node, which has dealt an even share of every group.
SparseSize one_way_size(const Kernel& kernel) {
  const Block& block = kernel.layout().blocks.front();
  const double stretch = stretch_of(kernel.layout());
  const double symmetry = kernel.traits().summary.kind == SummaryKind::rank_sums ? std::exp(kernel.log_symmetry()) : 1;
  SparseSize size;
  Counts runs;
  Counts counts(block.sizes.size());
  double nodes = 1;
  int dealt = 0;
  for (const int length : block.runs()) {
    const double next_nodes = split_count(dealt + length, block.sizes);
    const double splits = std::min(split_count(length, block.sizes), next_nodes);
    size.transitions += size.last_states * splits;
    size.deals += (1 + nodes / symmetry) * splits;
    for (int i = 0; i < length; ++i, ++dealt) {
      std::size_t behind = 0;
      for (std::size_t j = 1; j < counts.size(); ++j) {
        if ((counts[j] + 0.5) * block.sizes[behind] < (counts[behind] + 0.5) * block.sizes[j]) behind = j;
      }
      ++counts[behind];
    }
    runs.push_back(length);
    nodes = next_nodes;
    const double log_tables = block.ties.empty() ? log_multinomial(counts) : log_table_count(counts, runs);
    const double states = capped_exp(std::min(log_tables, log_summaries(kernel, counts, stretch)));
    size.last_states = 1 + (1 + 0.4 * (nodes - 1)) * states / symmetry;
    size.most_states = std::max(size.most_states, size.last_states);
  }
  return size;
}

SparseSize blocks_size(const Kernel& kernel, const Layout& layout, bool symmetric) {
  const double symmetry = symmetric ? std::exp(kernel.log_symmetry()) : 1;
  const auto groups = static_cast<double>(layout.groups());
  const double unit = stretch_of(layout) / static_cast<double>(layout.block_count());
  SparseSize size;
  double log_tables = 0;
  double pair_weight = 0;  // Σ c_u c_v over the blocks so far, for an average pair
  for (const Block& block : layout.blocks) {
    double nodes = 1;
    double own_weight = std::pow(block.size(), 2);
    for (const double count : block.sizes) {
      nodes *= count + 1;
      own_weight -= count * count;
    }
    const double splits = split_count(block.size() / static_cast<int>(block.run_count()), block.sizes);
    const double log_block = log_table_count(block.sizes, block.runs());
    for (int copy = 0; copy < block.repeat; ++copy) {
      log_tables += log_block;
      pair_weight += own_weight / (groups * (groups - 1));
      const double log_vectors = log_summaries(kernel, Counts(layout.groups(), 1), unit * pair_weight);
      const double states = 1 + capped_exp(std::min(log_tables, log_vectors)) / symmetry;
      const double typical = std::sqrt(states * size.last_states);
      size.transitions += typical * nodes * splits / 2;
      size.deals += nodes * splits / 2;
      size.most_states = std::max({size.most_states, states, typical * split_count(block.size() / 2, block.sizes)});
      size.last_states = states;
    }
  }
  return size;
}

std::optional<Cost> sparse_cost(Jobs jobs) {
  const Kernel& kernel = *jobs.front().kernel;
  const SummarySpec& spec = kernel.traits().summary;
  // The bound on observations keeps every lane within 32 bits.
  if (jobs.size() > 1 || spec.kind == SummaryKind::pairs || kernel.layout().observations() > 2000 ||
      kernel.layout().groups() > 32) {
    return {};
  }
  const auto lanes = static_cast<double>(spec.kind == SummaryKind::forms ? spec.forms.size() : kernel.layout().groups());
  Cost cost{.spreads = kernel.layout().one_way()};
  double items = 1;
  for (const Layout& part : parts_of(kernel)) {
    const SparseSize size = kernel.layout().one_way() ? one_way_size(kernel) : blocks_size(kernel, part, spec.part_count() == 1);
    const double words = estimated_digits(part.log_total());
    const double per_transition = 10 + 3 * lanes + 2 * words + (spec.kind == SummaryKind::forms ? 5 * lanes : 0) +
                                  std::min(40.0, size.most_states / 2e5);
    cost.parallel += size.transitions * per_transition;
    cost.serial += size.deals * 700 + size.last_states * 100;
    cost.bytes += size.most_states * 8 * 2.5 * (std::ceil(lanes / 2) + words) + size.last_states * CountTable::bytes_per_key(lanes, words);
    items = std::min(items * size.last_states, 1e70);
  }
  cost.parallel += items * 20;
  return cost += tally_cost(jobs.front(), items);
}

}  // namespace

const Algorithm sparse_sweep_algorithm{"sparse-sweep", sparse_cost, sweep_sparsely};

}  // namespace exactrank::engine
