// The XML parts of a zip archive in memory.
#pragma once

#include <cstddef>
#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace exactrank::io {

class XmlArchive {
 public:
  /// Of all the parts that are read. Their trees take about five times as much memory.
  static constexpr std::size_t most_unpacked_bytes = std::size_t{1} << 28;

  /// `bytes` outlives it. Throws `InvalidInput` if they are damaged.
  explicit XmlArchive(std::string_view bytes);
  ~XmlArchive();

  [[nodiscard]] bool has(const std::string& part) const;
  /// Throws `InvalidInput` if the part is missing or damaged, and `LimitExceeded` if it is too
  /// large. `spaces` says which text is kept that is only white space.
  std::unique_ptr<pugi::xml_document> read(const std::string& part,
                                           unsigned spaces = pugi::parse_ws_pcdata_single);

 private:
  struct Zip;
  std::unique_ptr<Zip> zip_;
  std::size_t unpacked_ = 0;
};

/// Programs differ in the prefixes of their namespaces, so names are compared without them.
bool is_called(const pugi::xml_node& node, std::string_view name);
pugi::xml_attribute attribute_called(const pugi::xml_node& node, std::string_view name);
pugi::xml_node child_called(const pugi::xml_node& parent, std::string_view name);

}  // namespace exactrank::io
