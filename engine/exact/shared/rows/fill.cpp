// Filling an array of counts in pieces, on all threads and processes.
#include <vector>

#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/runtime/per_worker.hpp"

namespace exactrank::engine {

void fill_own_pieces(const CountArray& target, std::size_t count, const StepFormat& format,
                     const Context& context, const FillPiece& fill) {
  PerWorker<RowSum> sums([&] { return RowSum(format, target, context); });
  parallel_each(count, [&](std::size_t piece) {
    fill(piece, sums.local());
    finish_streaming();
    context.spend(sums.local().take_operations());
    context.advance(1.0 / static_cast<double>(count));
  });
}

void fill_pieces(const CountArray& target, const std::vector<std::size_t>& starts,
                 const StepFormat& format, const Context& context, const FillPiece& fill) {
  const Communicator& all = context.communicator;
  const auto first_piece = [&](int process) { return (starts.size() - 1) * process / all.size(); };
  const std::size_t first = first_piece(all.rank());
  fill_own_pieces(target, first_piece(all.rank() + 1) - first, format, context,
                  [&](std::size_t i, RowSum& sum) { fill(first + i, sum); });
  all.share_parts([&](int process) {
    return std::as_writable_bytes(
        target.words(starts[first_piece(process)], starts[first_piece(process + 1)]));
  });
}

}  // namespace exactrank::engine
