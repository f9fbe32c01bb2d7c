// A scan's result: by rows for the command line, and by columns for Python and R.
#pragma once

#include <cstddef>

#include "schema/node.hpp"

namespace exactrank::schema {

Node row_of(const Scan& scan, std::size_t outcome);

/// `method` and `highest` are places, from 0, in the lists `methods` and `labels`. The errors are
/// listed beside the places of the `untested`.
Node columns_of(Scan&& scan);

}  // namespace exactrank::schema
