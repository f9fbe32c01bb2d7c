// Notes and faults that mention options. They are kept as data, because each front end has its own
// words for an option: a flag, a keyword argument, or a control on a page.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "exactrank/errors.hpp"

namespace exactrank::schema {

/// An option of options.hpp, with the values that it should be given, if any.
struct Mention {
  std::string option;
  std::vector<std::string> values{};
};

struct Message {
  Message(std::string text) : parts{std::move(text)} {}  // NOLINT(google-explicit-constructor)

  /// In the pattern, `{}` stands for the next item, which may be a `Mention` or a `Message`.
  /// `{header}` mentions that option, and `{header=no}` mentions it with a value.
  template <class... Items>
  explicit Message(const char* pattern, const Items&... items) {
    std::string_view rest = pattern;
    ((add_up_to_item(rest), add(items)), ...);
    add_up_to_item(rest);
  }

  std::vector<std::variant<std::string, Mention>> parts;

 private:
  void add_up_to_item(std::string_view& pattern);
  void add(const Mention& mention) { parts.emplace_back(mention); }
  void add(const Message& more) { parts.insert(parts.end(), more.parts.begin(), more.parts.end()); }
  template <class Item>
  void add(const Item& item) {
    parts.emplace_back(fmt::format("{}", item));
  }
};

using Notes = std::vector<Message>;

/// Returns "1 block", "2 blocks" and the like.
template <class Count>
std::string counted(Count count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// One of several ways to read a file, with the options that ask for it.
struct Choice {
  std::string meaning;
  std::vector<Mention> options;
};

/// Bad input, with what the user can do about it.
struct Fault : InvalidInput {
  explicit Fault(Message own, std::vector<Choice> ways = {});
  template <class... Items>
  explicit Fault(const char* pattern, const Items&... items) : Fault(Message(pattern, items...)) {}

  /// Returns the error itself if it is a `Fault`, and else one with its text.
  static Fault from(const InvalidInput& error);

  Message message;
  std::vector<Choice> choices;
};

/// How a front end writes options. The default suits no front end in particular.
struct Wording {
  std::function<std::string(const Mention&)> spell{};
  /// A choice is written as this, and then its options with the separator between them.
  std::string command{};
  std::string separator = ", ";

  [[nodiscard]] std::string of(const Mention& mention) const;
  [[nodiscard]] std::string of(const Message& message) const;
  [[nodiscard]] std::string of(const Message& message, const std::vector<Choice>& choices) const;
};

}  // namespace exactrank::schema
