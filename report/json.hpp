// Results as JSON.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "schema/records.hpp"

namespace exactrank::report {

using Json = nlohmann::ordered_json;

/// Counts become decimal strings, and absent fields are left out.
Json json_of(const schema::Node& node);

template <class Result>
Json json_of(const Result& result) {
  return json_of(schema::record_of(result));
}

/// Removes a key that the object has, and returns its value.
Json take(Json& object, const char* key);

std::string json_text(const Json& value);

}  // namespace exactrank::report
