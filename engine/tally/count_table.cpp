#include "engine/tally/count_table.hpp"

#include <bit>
#include <string>

#include "exactrank/errors.hpp"

namespace exactrank::engine {

void CountTable::grow(std::size_t keys) {
  if (keys <= capacity_ && size_ < capacity_) return;
  capacity_ = std::max({keys, size_ + 1, std::size_t{16}});
  if (capacity_ >= UINT32_MAX) throw LimitExceeded("more than 2^32 distinct summaries");
  const std::size_t slots = std::bit_ceil(2 * capacity_);
  reservation_.resize(capacity_ * (dimension_ + words_) * sizeof(Word) +
                      slots * sizeof(std::uint32_t));
  slots_ = std::vector<std::uint32_t>();
  keys_.resize(capacity_ * dimension_);
  counts_.resize(capacity_ * words_);
  slots_.resize(slots);
  shift_ = word_bits - std::countr_zero(slots);
  for (std::size_t entry = 0; entry < size_; ++entry) {
    std::size_t at = hash({key(entry), dimension_}) >> shift_;
    while (slots_[at] != 0) at = (at + 1) & (slots - 1);
    slots_[at] = static_cast<std::uint32_t>(entry + 1);
  }
}

void CountTable::shrink() {
  capacity_ = 0;
  slots_ = std::vector<std::uint32_t>();
  keys_.resize(size_ * dimension_);
  keys_.shrink_to_fit();
  counts_.resize(size_ * words_);
  counts_.shrink_to_fit();
  reservation_.resize(size_ * (dimension_ + words_) * sizeof(Word));
}

void CountTable::add(const std::vector<Coordinate>& keys, const std::vector<Word>& counts,
                     std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) {
    add_multiple((*this)[&keys[i * dimension_]], &counts[i * words_], words_);
  }
}

void CountTable::absorb(CountTable& other) {
  if (other.size_ > size_) std::swap(*this, other);
  add(other.keys_, other.counts_, other.size_);
}

void CountTable::add_other_processes(const Communicator& communicator) {
  if (communicator.size() == 1) return;
  std::string own;
  Writer out(own);
  write(out);
  const std::vector<std::string> tables = communicator.all_gather(own);
  for (int process = 0; process < communicator.size(); ++process) {
    Reader in(tables[process]);
    if (process != communicator.rank()) add(in);
  }
}

void CountTable::write(Writer& out) const {
  out.array(std::span(keys_).first(size_ * dimension_));
  out.array(std::span(counts_).first(size_ * words_));
}

void CountTable::add(Reader& in) {
  const auto keys = in.array<std::vector<Coordinate>>();
  const auto counts = in.array<std::vector<Word>>();
  grow(keys.size() / dimension_ + 1);
  add(keys, counts, keys.size() / dimension_);
}

}  // namespace exactrank::engine
