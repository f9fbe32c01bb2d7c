#include "engine/runtime/memory.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "platform/machine.hpp"

namespace exactrank::engine {

/// Beyond 8 MiB a buffer maps all the address space that it could ever need, and so never moves.
constexpr std::size_t large_buffer_words = 1 << 20;

std::string bytes_in_words(double bytes) {
  if (bytes > 1e30) return "more than 1e30 bytes";
  constexpr std::array units{"bytes", "KiB", "MiB", "GiB", "TiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return text(std::round(bytes * 10) / 10, " ", units[unit]);
}

void Reservation::resize(std::uint64_t bytes) {
  const bool grows = bytes > bytes_;
  const std::uint64_t used = budget_->used_ += bytes - bytes_;
  bytes_ = bytes;
  if (grows && used > budget_->limit_) {
    throw LimitExceeded(text("the work outgrew its estimate and the memory limit of ",
                             bytes_in_words(static_cast<double>(budget_->limit_)),
                             "; raise the limit, or use the method monte-carlo or asymptotic"));
  }
  if (grows && used > budget_->ceiling_) throw Overrun();
}

void Buffer::resize(std::size_t words) {
  if (words * sizeof(Word) > reservation_.bytes()) reservation_.resize(words * sizeof(Word));
  if (words + 2 * padding > mapped_) map(words + 2 * padding);
  platform::set_addressable(mapping_, (std::max(size_, words) + 2 * padding) * sizeof(Word), false);
  platform::set_addressable(data(), words * sizeof(Word), true);
  touched_ = std::max(touched_, words + 2 * padding);
  size_ = words;
}

void Buffer::map(std::size_t needed) {
  release();
  // Untouched pages are free, so leave room to grow where the address space allows.
  const bool large = needed > large_buffer_words;
  const std::size_t roomy =
      !platform::untouched_pages_are_free()
          ? needed
          : std::max<std::size_t>(4 * needed,
                                  large ? platform::available_memory() / sizeof(Word) : 0);
  for (const std::size_t attempt : {roomy, needed}) {
    mapping_ = static_cast<Word*>(platform::map_pages(attempt * sizeof(Word)));
    if (mapping_ == nullptr) continue;
    mapped_ = attempt;
    return;
  }
  throw LimitExceeded(text("the system refused ",
                           bytes_in_words(static_cast<double>(needed * sizeof(Word))),
                           " of memory"));
}

void Buffer::swap(Buffer& other) noexcept {
  std::swap(reservation_, other.reservation_);
  std::swap(mapping_, other.mapping_);
  std::swap(mapped_, other.mapped_);
  std::swap(touched_, other.touched_);
  std::swap(size_, other.size_);
}

void Buffer::release() noexcept {
  platform::set_addressable(mapping_, touched_ * sizeof(Word), true);
  if (mapping_ != nullptr) platform::unmap_pages(mapping_, mapped_ * sizeof(Word));
  mapping_ = nullptr;
  mapped_ = touched_ = size_ = 0;
}

}  // namespace exactrank::engine
