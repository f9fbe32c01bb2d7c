// From the generating function's values to the counts of a region's cells, modulo one prime.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/exact/interpolation/frequency_index.hpp"
#include "engine/exact/interpolation/necklaces.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

class InverseTransform {
 public:
  /// A stored row of the region, moved by a vector of the lattice so that it shares its first sums
  /// with as many others as can be.
  struct Target {
    std::array<int, Scheme::most_groups - 2> prefix;
    int first;
    int length;
    std::size_t offset;
  };
  /// Takes M^(k−1)/k times a cell's count, on any thread.
  using Sink = std::function<void(std::size_t cell, double residue)>;

  /// All outlive it.
  InverseTransform(const Scheme& scheme, const FrequencyIndex& index, const Region& region,
                   const Context& context);

  /// Each process does its targets in this many rounds.
  [[nodiscard]] std::size_t rounds() const { return rounds_; }
  [[nodiscard]] std::span<const Target> targets_of(int process) const {
    return std::span(targets_).subspan(
        starts_[process * rounds_], starts_[(process + 1) * rounds_] - starts_[process * rounds_]);
  }

  /// If the scheme has necklaces, these number the values that `run` takes. Otherwise it is null,
  /// and the index does.
  [[nodiscard]] const Necklaces* necklaces() const {
    return necklaces_.empty() ? nullptr : necklaces_.data();
  }
  [[nodiscard]] std::size_t values() const {
    return necklaces_.empty() ? index_->size(scheme_->groups() - 1) : necklaces_.front().size();
  }

  void run(std::size_t round, const double* values, const PrimeField& field, const Sink& sink,
           const Context& context);

 private:
  class Descent;

  void find_targets(const Region& region);
  void share_out(const Communicator& communicator);
  /// The length of an array for the sums up to this depth.
  [[nodiscard]] std::size_t size_at(int depth) const;
  /// The same, with room for whole tiles.
  [[nodiscard]] std::size_t stride_at(int depth) const;
  [[nodiscard]] double batch_words() const;
  [[nodiscard]] std::size_t batch_at(int depth) const;

  const Scheme* scheme_;
  const FrequencyIndex* index_;
  FrequencyIndex plain_;
  std::vector<Necklaces>
      necklaces_;  ///< These are for the values at each depth, and so are the sources.
  std::vector<std::unique_ptr<NecklaceSources>> sources_;
  std::vector<Target> targets_;
  std::size_t rounds_ = 1;
  std::vector<std::size_t> starts_;  ///< of the targets, for each process and round
  Reservation target_bytes_;
  std::vector<std::unique_ptr<Buffer>> large_arrays_;  ///< by depth
};

}  // namespace exactrank::engine
