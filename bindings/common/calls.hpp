// What the bindings share: keyword arguments as a request, and a call that the host can interrupt.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "api/api.hpp"
#include "schema/records.hpp"

namespace exactrank::bindings {

using schema::Node;

/// Every argument is a list of texts, with its numbers written out; a scalar is a list of one.
using Keywords = std::map<std::string, std::vector<std::string>>;

/// The command "brief test" gives a brief result if it can, and else the whole one.
api::Request request_for(std::string command, const Keywords& keywords);

/// Reads a matrix that the caller holds. The strides count doubles.
void read_in_place(Outcomes& outcomes, const double* matrix, std::ptrdiff_t outcome_stride,
                   std::ptrdiff_t sample_stride);
/// The same for a sparse matrix. An outcome's stored values and their samples lie from its start to
/// the next one's, and its others are 0. The starts are doubles, as R has no long integers.
/// There are `count` samples.
void read_sparse(Outcomes& outcomes, std::span<const double> values, std::span<const int> samples,
                 std::span<const double> starts, std::size_t count);

/// How a language writes a keyword argument, for the advice in notes and errors.
struct Syntax {
  std::string_view equals;
  std::string_view yes;
  std::string_view list_start;
  std::string_view list_end;
};

/// It gets the fraction done, and returns whether to stop.
using Watch = std::function<bool(double)>;

/// Runs `work` on another thread, with the controls that it must obey, while this one calls `watch`
/// twenty times a second. Throws `Cancelled` if the answer was ever to stop.
void run_watched(const std::function<void(const Options&)>& work, const Watch& watch);

struct Response : api::Reply {
  std::string printed{};  ///< The report, if one was asked for and no file was named for it.
};

/// Performs the request until `interrupted` says to stop. Beyond the commands of api/, there is
/// `options`, which lists the keywords of the command named by `of`.
Response respond(api::Request request, const Syntax& syntax,
                 const std::function<bool()>& interrupted);

}  // namespace exactrank::bindings
