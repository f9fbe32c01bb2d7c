// Results as plain trees, which each language turns into its own lists.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "exactrank/exactrank.hpp"

namespace exactrank::bindings {

struct Node {
  using List = std::vector<Node>;
  using Record = std::vector<std::pair<std::string, Node>>;

  std::variant<std::monostate, bool, std::int64_t, double, std::string, BigInt, List, Record>
      content;
};

Node node_of(const TestResult& result);
Node node_of(const Estimates& estimates);
Node node_of(const PValue& tail);
Node node_of(const std::optional<Critical>& critical);
Node node_of(const std::vector<TableRow>& rows);
Node node_of(const Distribution& distribution);
Node node_of(const std::vector<StatisticInfo>& infos);

}  // namespace exactrank::bindings
