#include "engine/model/fine_scores.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

CommonScores::CommonScores(const Layout& layout) {
  for (const Block& block : layout.blocks) divisor = lcm(divisor, block.true_divisor());
  for (const Block& block : layout.blocks) {
    std::vector<BigInt>& own = blocks.emplace_back(block.fine.numerators);
    for (std::size_t run = own.size(); run < block.run_count(); ++run)
      own.emplace_back(block.score(run));
    if (const BigInt factor = divisor / block.true_divisor(); factor != 1) {
      for (BigInt& score : own) score *= factor;
    }
  }
}

// Taking the mean from a score may double its error.
double score_error(const Layout& layout) {
  double error = 0;
  for (const Block& block : layout.blocks) {
    if (block.fine.good_bits > 0) error = std::max(error, std::ldexp(2.0, -block.fine.good_bits));
  }
  return error;
}

Limbs::Limbs(const CommonScores& scores, const Layout& layout) {
  for (const std::vector<BigInt>& own : scores.blocks)
    size_ = std::max({size_, digits_for(abs(own.front()), bits), digits_for(own.back(), bits)});
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const ScoreRuns runs = layout.blocks[b].runs();
    Table& table = blocks_.emplace_back();
    for (std::size_t run = 0; run < runs.size(); ++run) {
      const BigInt& score = scores.blocks[b][run];
      table.listed.push_back(runs[run].score);
      for (const Word digit : to_digits(abs(score), bits))
        table.own.push_back(score.sign() * static_cast<std::int64_t>(digit));
      table.own.resize((run + 1) * size_);
    }
    table.rest.resize(table.own.size() + size_);
    for (std::size_t i = table.own.size(); i-- > 0;)
      table.rest[i] = table.rest[i + size_] + table.own[i] * runs[i / size_].count;
  }
}

RoundedLayout::RoundedLayout(Layout fine, const CommonScores& scores) : layout(std::move(fine)) {
  constexpr std::size_t kept_bits = 51;  // This leaves room for the steps that keep runs apart.
  BigInt size;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Block& block = layout.blocks[b];
    for (std::size_t run = 0; const int length : block.run_lengths())
      size += abs(scores.blocks[b][run++]) * length * block.repeat;
  }
  shift = static_cast<unsigned>(std::max(bit_length(size), kept_bits) - kept_bits);
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    Block& block = layout.blocks[b];
    ScoreRuns runs = block.runs();
    for (std::size_t run = 0; run < runs.size(); ++run) {
      const BigInt& score = scores.blocks[b][run];
      const auto near = score.sign() * static_cast<std::int64_t>(abs(score) >> shift);
      runs[run].score = run == 0 ? near : std::max(near, runs[run - 1].score + 1);
      error = std::max(error, static_cast<double>(1 + runs[run].score - near));
    }
    block.listed = std::move(runs);
    block.fine = {scores.blocks[b], scores.divisor, block.fine.good_bits};
    block.divisor = 1;
  }
}

}  // namespace exactrank::engine
