// Designs and tails, in words and in JSON.
#pragma once

#include <string>
#include <vector>

#include "cli/output/report.hpp"
#include "exactrank/exactrank.hpp"

namespace exactrank::cli {

Json design_json(const Design& design);
std::string design_phrase(const Design& design);

/// Adds the keys of a tail to an object.
Json with_tail(Json object, const Tail& tail);
/// Columns for those keys after `p`, for CSV alone.
std::vector<Column> with_tail_columns(std::vector<Column> columns);

/// "0.0417 (exact: 1 of 24 allocations)" and the like.
std::string tail_phrase(const Tail& tail);

/// "0.05", or "1/3" where no decimal is exact.
std::string alpha_text(const Rational& alpha);

std::string rejection_rule(const StatisticInfo& info);

/// Adds the key if there is a value.
template <class Item>
void put_if(Json& object, const char* key, const std::optional<Item>& value) {
  if (value) object[key] = *value;
}

template <class Item>
Json or_null(const std::optional<Item>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace exactrank::cli
