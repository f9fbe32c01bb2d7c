// What the reader is told, and how it says what is wrong.
#pragma once

#include <string>
#include <vector>

#include "schema/message.hpp"
#include "schema/read_options.hpp"

namespace exactrank::io {

using schema::Aggregate;
using schema::Choice;
using schema::Fault;
using schema::Mention;
using schema::Message;
using schema::Notes;
using schema::ReadOptions;

/// Returns what `step` does, and puts the file's name before any fault that it finds.
template <class Step>
auto in_file(const std::string& name, const Step& step) try {
  return step();
} catch (const InvalidInput& error) {
  const Fault fault = Fault::from(error);
  throw Fault(Message("{}: {}", name, fault.message), fault.choices);
}

/// The first few items, each in quotes, for use in a sentence.
std::string quoted_list(const std::vector<std::string>& items);

}  // namespace exactrank::io
