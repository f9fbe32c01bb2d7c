// The partitions of the numbers up to 20, which index symmetric polynomials of those degrees.
#pragma once

#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine::moments {

/// So many moments of a sum of squares are found, and twice as many of a sum.
inline constexpr int order = 10;
inline constexpr int top_degree = 2 * order;

/// A partition's code is the sum of its parts' codes, so joining two adds their codes.
using Code = std::uint64_t;
Code code_of(int part);

struct Partition {
  struct Part {
    int size;
    int times;
    std::size_t merged;  ///< This is the partition in which one such part has taken in the largest.
  };

  Code code = 0;
  int degree = 0;
  int length = 0;
  int largest = 0;
  bool has_one = false;
  Real symmetry = 1;           ///< Π part! Π multiplicity!
  std::size_t rest = 0;        ///< This is the partition without its largest part.
  std::vector<Part> others{};  ///< These are the distinct parts of that rest.
};

/// They are sorted by degree and then by length, so each comes after its `rest` and `merged`.
class Partitions {
 public:
  static const Partitions& all();

  [[nodiscard]] const std::vector<Partition>& list() const { return list_; }
  /// Each degree begins at its place, and the list ends at the last.
  [[nodiscard]] const std::vector<std::size_t>& starts() const { return starts_; }
  [[nodiscard]] std::size_t place_of(Code code) const { return places_.at(code); }

 private:
  Partitions();

  std::vector<Partition> list_;
  std::vector<std::size_t> starts_;
  std::unordered_map<Code, std::size_t> places_;
};

/// A polynomial has a coefficient for each partition, and is cut off above the top degree.
using Polynomial = std::vector<Real>;

/// Multiplies the polynomials that use only some of the partitions, and whose constant term is 1.
class Ring {
 public:
  explicit Ring(bool (*uses)(const Partition&));

  /// Returns product · factor^times.
  [[nodiscard]] Polynomial multiplied(const Polynomial& product, const Polynomial& factor,
                                      std::int64_t times) const;

 private:
  struct Term {
    std::uint16_t first;
    std::uint16_t second;
    std::uint16_t joined;
    std::uint8_t first_degree;
    std::uint8_t second_degree;
  };

  std::vector<Term> terms_;  ///< Their degrees ascend.
};

}  // namespace exactrank::engine::moments
