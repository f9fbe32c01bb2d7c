// From the JSON of a call to a request.
#pragma once

#include "api/api.hpp"
#include "report/json.hpp"

namespace exactrank::bindings {

/// Throws `InvalidInput` for a key that the command does not take, or a value of the wrong form.
api::Request request_from_json(const report::Json& call);

}  // namespace exactrank::bindings
