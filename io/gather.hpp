// Puts a frame's values into a study's columns, by the roles of its columns.
#pragma once

#include "io/dataset.hpp"
#include "io/roles/readings.hpp"
#include "io/values.hpp"

namespace exactrank::io {

void gather(Dataset& data, const Frame& frame, const Roles& roles, ValueReader& values,
            const ReadOptions& options);

/// The same for the two variables of a correlation. `blank` has read nothing.
void gather_variables(Dataset& data, const Frame& frame, const Roles& roles,
                      const ValueReader& blank);

}  // namespace exactrank::io
