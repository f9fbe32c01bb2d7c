#include "schema/message.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <span>

namespace exactrank::schema {

void Message::add_up_to_item(std::string_view& pattern) {
  while (!pattern.empty()) {
    const std::size_t open = std::min(pattern.size(), pattern.find('{'));
    parts.emplace_back(std::string(pattern.substr(0, open)));
    const std::size_t close = pattern.find('}', open);
    if (close == std::string_view::npos) return;
    const std::string inside(pattern.substr(open + 1, close - open - 1));
    pattern.remove_prefix(close + 1);
    if (inside.empty()) return;
    const std::size_t equals = inside.find('=');
    Mention mention{inside.substr(0, equals)};
    if (equals != std::string::npos) mention.values = {inside.substr(equals + 1)};
    add(mention);
  }
}

Fault::Fault(Message own, std::vector<Choice> ways)
    : InvalidInput(Wording().of(own, ways)), message(std::move(own)), choices(std::move(ways)) {}

Fault Fault::from(const InvalidInput& error) {
  const auto* fault = dynamic_cast<const Fault*>(&error);
  return fault != nullptr ? *fault : Fault(std::string(error.what()));
}

std::string Wording::of(const Mention& mention) const {
  if (spell) return spell(mention);
  return fmt::format("'{}{}{}'", mention.option, mention.values.empty() ? "" : ": ",
                     fmt::join(mention.values, ", "));
}

std::string Wording::of(const Message& message) const {
  std::string text;
  for (const auto& part : message.parts)
    text += part.index() == 0 ? std::get<std::string>(part) : of(std::get<Mention>(part));
  return text;
}

std::string Wording::of(const Message& message, const std::vector<Choice>& choices) const {
  constexpr std::size_t most_choices = 12;
  std::string text = of(message);
  for (const Choice& choice : std::span(choices).first(std::min(most_choices, choices.size()))) {
    text += "\n  " + choice.meaning + ":\n    " + command;
    for (const Mention& option : choice.options)
      text += (&option == choice.options.data() ? "" : separator) + of(option);
  }
  return text;
}

}  // namespace exactrank::schema
