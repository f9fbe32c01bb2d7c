// The library's calls, from named arguments that any language can supply.
#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "schema/records.hpp"

namespace exactrank::bindings {

using schema::Node;

/// Every option is a list of texts, with numbers written out; a scalar is a list of one.
/// In `block_ties` and `layout`, each text is one block's numbers with spaces between.
struct Request {
  std::map<std::string, std::vector<std::string>> options;
  Groups groups;
  Blocks blocks;
  Outcomes outcomes{};
};

/// `call` is test, estimate, scan, table, distribution, pvalue or statistics; or options,
/// which lists the keywords that the call named by `of` takes.
Node perform(const std::string& call, const Request& request, const std::atomic<bool>& cancel);

/// Reads a matrix that the caller holds. The strides count doubles.
void read_in_place(Outcomes& outcomes, const double* matrix, std::ptrdiff_t outcome_stride,
                   std::ptrdiff_t sample_stride);

Distribution distribution_for(const Request& request, const std::atomic<bool>& cancel);

/// A floating-point number stands for any value within a relative 1e−12 of it, since it is seldom
/// exactly the attainable value that it came from. This is that range's lower or upper end.
Rational loosened(const Rational& number, int side);

/// Runs `work` on another thread, while this one asks `interrupted` twenty times a second.
/// Throws `Cancelled` if the answer was ever yes.
void run_interruptibly(const std::function<void(const std::atomic<bool>& cancel)>& work,
                       const std::function<bool()>& interrupted);

}  // namespace exactrank::bindings
