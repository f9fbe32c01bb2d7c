#include "engine/exact/shared/polynomial.hpp"

#include <algorithm>
#include <vector>

#include "engine/tally/tally.hpp"

namespace exactrank::engine {

Answer tally_polynomial(const Job& job, const Polynomial& polynomial, const BigInt& sum,
                        const Context& context) {
  constexpr std::size_t chunk_size = 4096;
  const Kernel& kernel = *job.kernel;
  const std::size_t key_size = kernel.traits().key_size;
  const auto read = [&](std::size_t chunk, const BatchSink& sink) {
    const std::size_t first = chunk * chunk_size;
    const std::size_t size = std::min(+chunk_size, polynomial.length - first);
    std::vector<Coordinate> keys(size * key_size);
    for (std::size_t i = 0; i < size; ++i) {
      const Coordinate value =
          polynomial.lowest + static_cast<Coordinate>(first + i) * polynomial.step;
      key_of_form(kernel, value, &keys[i * key_size]);
    }
    sink({keys.data(), polynomial.counts + first * polynomial.digits, size});
  };
  const Source source{.chunks = (polynomial.length + chunk_size - 1) / chunk_size,
                      .read = read,
                      .items = static_cast<double>(polynomial.length),
                      .digits = polynomial.digits,
                      .digit_bits = polynomial.digit_bits,
                      .total = sum,
                      .scale = kernel.layout().total() / sum};
  return tally(kernel, job.question, source, context);
}

}  // namespace exactrank::engine
