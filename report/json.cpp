#include "report/json.hpp"

#include <variant>

namespace exactrank::report {
namespace {

using schema::Node;

struct ToJson {
  Json operator()(std::monostate /*null*/) const { return nullptr; }
  Json operator()(Node::Absent /*absent*/) const { return nullptr; }
  Json operator()(Node::Seed seed) const { return seed.number; }
  Json operator()(const BigInt& count) const { return count.str(); }
  template <class Scalar>
  Json operator()(const Scalar& scalar) const {
    return scalar;
  }
  Json operator()(const Node::List& items) const {
    Json list = Json::array();
    for (const Node& item : items) list.push_back(json_of(item));
    return list;
  }
  Json operator()(const Node::Record& fields) const {
    Json object = Json::object();
    for (const auto& [name, item] : fields) {
      if (!std::holds_alternative<Node::Absent>(item.content)) object[name] = json_of(item);
    }
    return object;
  }
};

}  // namespace

Json json_of(const Node& node) { return std::visit(ToJson(), node.content); }

Json take(Json& object, const char* key) {
  Json value = std::move(object.at(key));
  object.erase(key);
  return value;
}

std::string json_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace exactrank::report
