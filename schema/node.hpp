// Results as plain trees, which the command line turns into JSON and each language into its lists.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "exactrank/exactrank.hpp"

namespace exactrank::schema {

struct Node {
  /// A field that does not apply. JSON leaves it out; a data frame needs it in every row.
  struct Absent {};
  /// A whole number that a double may not hold.
  struct Seed {
    std::uint64_t number;
  };
  /// A column of a large table; NaN stands for null.
  using Numbers = std::vector<double>;
  using List = std::vector<Node>;
  using Record = std::vector<std::pair<std::string, Node>>;

  std::variant<std::monostate, Absent, bool, std::int64_t, Seed, double, std::string, BigInt,
               Numbers, List, Record>
      content;
};

template <class Items, class Convert = std::identity>
Node list_of(const Items& items, const Convert& convert = {});

/// An empty optional is null, and an enumerator its name.
template <class Item>
Node leaf(const Item& item) {
  if constexpr (std::is_same_v<Item, Node>) {
    return item;
  } else if constexpr (requires { item.has_value(); }) {
    return item ? leaf(*item) : Node();
  } else if constexpr (std::is_integral_v<Item> && !std::is_same_v<Item, bool>) {
    return {static_cast<std::int64_t>(item)};
  } else if constexpr (std::is_enum_v<Item>) {
    return {std::string(name_of(item))};
  } else if constexpr (std::is_convertible_v<Item, std::string_view>) {
    return {std::string(item)};
  } else if constexpr (requires { item.begin(); }) {
    return list_of(item);
  } else {
    return {decltype(Node::content)(std::in_place_type<Item>, item)};
  }
}

template <class Items, class Convert>
Node list_of(const Items& items, const Convert& convert) {
  Node::List list;
  list.reserve(items.size());
  for (const typename Items::value_type& item : items) list.push_back(leaf(convert(item)));
  return {std::move(list)};
}

/// Builds a record.
class Fields {
 public:
  template <class Item>
  Fields& add(std::string_view name, const Item& item) {
    record_.emplace_back(name, leaf(item));
    return *this;
  }
  Fields& add(std::string_view name, Node&& node) {
    record_.emplace_back(name, std::move(node));
    return *this;
  }
  template <class Item>
  Fields& add_if(std::string_view name, const std::optional<Item>& item) {
    return item ? add(name, *item) : *this;
  }

  Node done() { return {std::move(record_)}; }

 private:
  Node::Record record_;
};

}  // namespace exactrank::schema
