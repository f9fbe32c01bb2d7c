// Any kernel of rank sums, forms or placements, by merging equal summaries in hash tables. It
// serves where the dense sweeps do not: several forms, incomplete blocks, or heavy ties that leave
// most cells empty. A summary in several parts is a product of independent ones; each part is swept
// by itself, and the product is read through without being stored.
// Source: the nodes, and the merging of paths within one, are the network of Mehta and Patel
// (1983).
#include "engine/exact/sparse_sweep/sparse_sweep.hpp"

#include <algorithm>

#include "engine/exact/shared/states/state_sweep.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// Reads the combinations of one entry from each table that have the numbers `begin` to `end`.
void read_product(const Kernel& kernel, const std::vector<CountTable>& tables, std::size_t words,
                  std::size_t begin, std::size_t end, const BatchSink& sink) {
  const std::size_t key_size = kernel.traits().key_size;
  const CountTable& inner = tables.front();
  std::vector<Coordinate> keys((end - begin) * key_size);
  std::vector<Word> counts((end - begin) * words);
  std::vector<Coordinate> summary(tables.size() * inner.dimension());
  std::vector<Word> outer_count;
  for (std::size_t i = begin; i < end; ++i) {
    const std::size_t entry = i % inner.size();
    if (i == begin || entry == 0) {
      BigInt count = 1;
      for (std::size_t part = 1, rest = i / inner.size(); part < tables.size(); ++part) {
        const CountTable& table = tables[part];
        std::copy_n(table.key(rest % table.size()), table.dimension(),
                    &summary[part * table.dimension()]);
        count *= from_digits(table.count(rest % table.size()), table.words());
        rest /= table.size();
      }
      outer_count = to_digits(count);
      outer_count.resize(words);
    }
    std::copy_n(inner.key(entry), inner.dimension(), summary.begin());
    kernel.key(summary, &keys[(i - begin) * key_size]);
    add_product(&counts[(i - begin) * words], outer_count.data(), words,
                {inner.count(entry), inner.words()});
  }
  sink({keys.data(), counts.data(), end - begin});
}

}  // namespace

std::vector<Layout> parts_of(const Kernel& kernel) {
  const SummarySpec& spec = kernel.traits().summary;
  std::vector<Layout> parts(spec.part_count());
  for (std::size_t b = 0; b < kernel.layout().blocks.size(); ++b) {
    parts[spec.parts.empty() ? 0 : spec.parts[b]].blocks.push_back(kernel.layout().blocks[b]);
  }
  return parts;
}

void sweep_sparsely(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Kernel& kernel = *jobs.front().kernel;
  const std::vector<Layout> parts = parts_of(kernel);
  std::vector<CountTable> tables;
  std::size_t items = 1;
  for (const Layout& part : parts) {
    tables.push_back(parts.size() == 1 ? count_summaries(kernel, context)
                                       : count_rank_sums(part, context.alone(0)));
    items *= tables.back().size();
  }
  constexpr std::size_t chunk_size = 4096;
  const BigInt total = kernel.layout().total();
  const std::size_t words = digits_for(total);
  const auto read = [&](std::size_t chunk, const BatchSink& sink) {
    read_product(kernel, tables, words, chunk * chunk_size,
                 std::min(items, (chunk + 1) * chunk_size), sink);
  };
  const Source source{(items + chunk_size - 1) / chunk_size,
                      read,
                      static_cast<double>(items),
                      words,
                      word_bits,
                      total};
  deliver(0, tally(kernel, jobs.front().question, source, context.part(parts.size() == 1 ? 0 : 1)));
}

}  // namespace exactrank::engine
