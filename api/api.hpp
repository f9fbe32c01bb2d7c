// One request in, and one reply out. Every front end goes through here, and only converts.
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
  /// Those of schema/options.cpp, by name. Beside them stand `statistic` and `file`; and for data
  /// that are not in a file, `labels` and `outcomes`, which name the groups and a scan's outcomes,
  /// and `counts`, `censored` and `categories`, as in `io::Dataset`. A list of lists, such as
  /// `cells`, has a text for each row, with commas in it.
  std::map<std::string, schema::Argument> options{};
  // Data that are not in a file fill one of these.
  Groups groups{};
  Blocks blocks{};
  Outcomes outcomes{};
  /// The reply is to hold these too: the report in any other format or as `html`, the `figure`, or
  /// the `plot`.
  std::vector<std::string> attachments{};
};

/// What a front end lends to a request.
struct FrontEnd {
  std::ostream&
      out;  ///< The report goes here as it is made, unless the option `output` names a file.
  std::istream* in = nullptr;  ///< This is the file named "-".
  schema::Wording wording{};   ///< Notes are put in its words.
  /// Whether it wants the result as a tree. It then gets a report only by `format` or `output`.
  bool takes_results = false;
  Options controls{};                      ///< Its `progress`, `cancel` and `cluster` are used.
  std::function<void()> before_writing{};  ///< This can clear a line of progress.

  /// Of a cluster's processes, only the first writes.
  [[nodiscard]] bool writes() const {
    return controls.cluster == nullptr || controls.cluster->rank() == 0;
  }
};

struct Reply {
  schema::Node result{};
  std::vector<std::string> notes{};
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
