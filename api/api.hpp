// One request in, and one reply out. Every front end goes through here.
#pragma once

#include <functional>
#include <istream>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "schema/argument.hpp"
#include "schema/message.hpp"
#include "schema/node.hpp"

namespace exactrank::api {

struct Request {
  /// A command of schema/options.cpp, or `statistics`, which describes one or all of them.
  std::string command;
  /// These are the options of schema/options.cpp, by name, with `statistic` and `file`. A list of
  /// lists, such as `cells`, has a text for each row, with commas in it. Programs may also give
  /// `labels`, which rename the groups once they are in order; `group_order`, as in `io::Order`;
  /// `categories`, as in `io::Dataset`; `peak_label`; and `outcomes`, which names a scan's.
  std::map<std::string, schema::Argument> options{};

  /// Data that are not in a file are columns here. A row whose label is missing has `io::no_label`.
  Study study{};
  /// For a scan, the study has a row for each sample, and this has the count and the reader.
  Outcomes outcomes{};

  /// The reply is to hold these too: the report in any other format or as `html`, the `figure`, or
  /// the `plot`.
  std::vector<std::string> attachments{};
  /// For a front end that takes results: a test gives only what `test_briefly` does, or else no
  /// result.
  bool brief = false;
};

/// What a front end lends to a request.
struct FrontEnd {
  std::ostream&
      out;  ///< The report goes here as it is made, unless the option `output` names a file.
  std::istream* in = nullptr;  ///< This is the file named "-".
  schema::Wording wording{};   ///< Notes are put in its words.
  /// Whether it wants the result as a tree. It then gets a report only by `format` or `output`.
  bool takes_results = false;
  Options controls{};  ///< Its `progress`, `cancel`, `cluster` and `cache` are used.
  std::function<void()> before_writing{};  ///< This can clear a line of progress.

  /// Of a cluster's processes, only the first writes.
  [[nodiscard]] bool writes() const {
    return controls.cluster == nullptr || controls.cluster->rank() == 0;
  }
};

struct Reply {
  schema::Node result{};
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};  ///< These are the notes that a program should not miss.
  std::optional<Distribution> distribution{};  ///< `dist` gives this too, for further questions.
  std::map<std::string, std::string> attachments{};
};

/// Throws what the library does. An `InvalidInput` may be a `schema::Fault`, whose advice the front
/// end should word.
Reply perform(Request request, const FrontEnd& front);

/// A floating-point number stands for any value within a relative 1e−12 of it, since it is seldom
/// exactly the attainable value that it came from. This is that range's lower end if `side` is −1,
/// and its upper end if `side` is 1.
inline Rational loosened(const Rational& number, int side) {
  return number + side * abs(number) / 1'000'000'000'000;
}

}  // namespace exactrank::api
