// A scan's result: by rows for the command line, and by columns for Python and R.
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "schema/records.hpp"

namespace exactrank::schema {
namespace {

struct ScanColumn {
  std::string_view key;
  std::vector<double> Scan::*numbers;
};

constexpr std::array<ScanColumn, 11> scan_columns{
    {{"value", &Scan::value},
     {"p", &Scan::p},
     {"log10_p", &Scan::log10_p},
     {"relative_error", &Scan::relative_error},
     {"asymptotic_p", &Scan::asymptotic_p},
     {"adjusted_p", &Scan::adjusted_p},
     {"log10_adjusted_p", &Scan::log10_adjusted_p},
     {"effect", &Scan::effect},
     {"log2_fold_change", &Scan::log2_fold_change},
     {"expressed", &Scan::expressed},
     {"expressed_in_others", &Scan::expressed_in_others}}};

/// Negative places are null.
template <class Places>
Node places_of(const Places& places, int first = 0) {
  Node::Numbers numbers;
  numbers.reserve(places.size());
  for (const auto place : places) {
    const int own = static_cast<int>(place) - first;
    numbers.push_back(own < 0 ? std::nan("") : own);
  }
  return {std::move(numbers)};
}

}  // namespace

Node row_of(const Scan& scan, std::size_t outcome) {
  Fields fields;
  std::vector<std::string> labels = scan.labels;
  if (!scan.singled_out.empty())
    fields.add("group", labels[0] = scan.singled_out[outcome % scan.singled_out.size()]);
  if (const auto error = scan.errors.find(outcome); error != scan.errors.end())
    return fields.add("error", error->second).done();
  for (const auto& [key, numbers] : scan_columns) {
    if (!(scan.*numbers).empty() && !std::isnan((scan.*numbers)[outcome]))
      fields.add(key, (scan.*numbers)[outcome]);
  }
  fields.add("method", scan.method[outcome]);
  if (scan.method[outcome] == Method::exact)
    fields.add("tail_count", scan.tail_count[outcome]).add("total", scan.total[outcome]);
  if (scan.method[outcome] == Method::numerical)
    fields.add("error_kind", error_kinds.at(scan.error_estimated[outcome]));
  fields.add("highest", scan.highest[outcome] < 0 ? Node() : leaf(labels[scan.highest[outcome]]));
  const auto size_of = [outcome](const std::vector<int>& sizes) { return sizes[outcome]; };
  return fields.add("sizes", list_of(scan.sizes, size_of)).done();
}

Node columns_of(Scan&& scan) {
  Node::Numbers untested;
  Node::List errors;
  for (const auto& [outcome, error] : scan.errors) {
    untested.push_back(static_cast<double>(outcome));
    errors.push_back(leaf(error));
  }
  std::vector<int> kinds;
  for (std::size_t i = 0; i < scan.method.size(); ++i)
    kinds.push_back(scan.method[i] == Method::numerical ? scan.error_estimated[i] : -1);
  Fields fields;
  fields.add("error_kind", places_of(kinds))
      .add("error_kinds", std::vector(error_kinds.begin(), error_kinds.end()));
  for (const auto& [key, numbers] : scan_columns) fields.add(key, Node{std::move(scan.*numbers)});
  fields.add("method", places_of(scan.method, 1)).add("methods", methods());
  fields.add("highest", places_of(scan.highest)).add("labels", scan.labels);
  fields.add("sizes",
             list_of(scan.sizes, [](const std::vector<int>& own) { return places_of(own); }));
  fields.add("untested", Node{std::move(untested)}).add("errors", Node{std::move(errors)});
  fields.add("singled_out", scan.singled_out);
  fields.add("effect_name", scan.effect_name).add("alternative", scan.alternative);
  return fields.add("hypothesis", scan.hypothesis).add("notes", scan.notes).done();
}

}  // namespace exactrank::schema
