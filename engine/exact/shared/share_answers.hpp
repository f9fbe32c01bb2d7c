// Handing every process the answers that each has found.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/runtime/bytes.hpp"

namespace exactrank::engine {

using IndexedAnswers = std::vector<std::pair<std::size_t, Answer>>;

/// Delivers this process's answers and all the others', in the order of their indices.
inline void share_answers(IndexedAnswers answers, const Communicator& communicator,
                          const Deliver& deliver) {
  if (communicator.size() > 1) {
    std::string message;
    Writer out(message);
    out.number(answers.size());
    for (const auto& [index, answer] : std::exchange(answers, {})) {
      out.number(index);
      out.answer(answer);
    }
    for (const std::string& received : communicator.all_gather(message)) {
      Reader in(received);
      for (std::uint64_t count = in.number(); count > 0; --count) {
        const std::size_t index = in.number();
        answers.emplace_back(index, in.answer());
      }
    }
  }
  std::ranges::sort(answers, {}, &IndexedAnswers::value_type::first);
  for (auto& [index, answer] : answers) deliver(index, std::move(answer));
}

}  // namespace exactrank::engine
