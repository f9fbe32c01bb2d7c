#include "engine/numerical/moments/partitions.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace exactrank::engine::moments {

// A part r occurs at most 20/r times, so it gets a digit of that base.
Code code_of(int part) {
  constexpr auto codes = [] {
    std::array<Code, top_degree + 1> own{0, 1};
    for (int r = 1; r < top_degree; ++r) own[r + 1] = own[r] * (top_degree / r + 1);
    return own;
  }();
  return codes.at(part);
}

const Partitions& Partitions::all() {
  static const Partitions partitions;
  return partitions;
}

Partitions::Partitions() : list_(1) {
  const auto times_in = [](Code code, int part) {
    return static_cast<int>(code / code_of(part) % (top_degree / part + 1));
  };
  Real factorial = 1;
  for (int part = 1; part <= top_degree; ++part) {
    factorial *= part;
    for (std::size_t i = 0; i < list_.size(); ++i) {
      if (list_[i].degree + part > top_degree) continue;
      const Partition rest = list_[i];
      list_.push_back({rest.code + code_of(part), rest.degree + part, rest.length + 1, part,
                       rest.has_one || part == 1,
                       rest.symmetry * factorial * (times_in(rest.code, part) + 1)});
    }
  }
  std::ranges::stable_sort(list_, {},
                           [](const Partition& own) { return std::pair(own.degree, own.length); });
  for (int degree = 0; degree <= top_degree + 1; ++degree)
    starts_.push_back(std::ranges::lower_bound(list_, degree, {}, &Partition::degree) -
                      list_.begin());
  places_.reserve(list_.size());
  for (const Partition& own : list_) places_.emplace(own.code, places_.size());
  for (Partition& own : list_) {
    const Code rest = own.code - code_of(own.largest);
    own.rest = place_of(rest);
    for (int part = 1; part <= list_[own.rest].largest; ++part) {
      if (const int times = times_in(rest, part); times > 0)
        own.others.push_back(
            {part, times, place_of(rest - code_of(part) + code_of(part + own.largest))});
    }
  }
}

Ring::Ring(bool (*uses)(const Partition&)) {
  const Partitions& all = Partitions::all();
  std::array<std::vector<std::uint16_t>, top_degree + 1> of_degree;
  for (std::size_t i = 0; i < all.list().size(); ++i) {
    if (uses(all.list()[i])) of_degree.at(all.list()[i].degree).push_back(i);
  }
  for (int degree = 1; degree <= top_degree; ++degree) {
    for (int low = 1; low <= degree; ++low) {
      for (const std::uint16_t a : of_degree.at(low)) {
        for (const std::uint16_t b : of_degree.at(degree - low))
          terms_.push_back(
              {a, b,
               static_cast<std::uint16_t>(all.place_of(all.list()[a].code + all.list()[b].code)),
               static_cast<std::uint8_t>(low), static_cast<std::uint8_t>(degree - low)});
      }
    }
  }
}

// The power F = Gᵏ satisfies G·DF = k·F·DG, where D multiplies each term by its degree.
Polynomial Ring::multiplied(const Polynomial& product, const Polynomial& factor,
                            std::int64_t times) const {
  Polynomial power = factor;
  if (times > 1) {
    std::fill(power.begin() + 1, power.end(), 0);
    for (const Term& term : terms_)
      power[term.joined] += static_cast<Real>(times * term.first_degree - term.second_degree) /
                            (term.first_degree + term.second_degree) * factor[term.first] *
                            power[term.second];
  }
  if (product.empty()) return power;
  Polynomial result = product;
  for (const Term& term : terms_) result[term.joined] += power[term.first] * product[term.second];
  return result;
}

}  // namespace exactrank::engine::moments
