// What every command sets up: its settings, and where its report and its plot go.
#pragma once

#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "api/api.hpp"
#include "io/matrix/matrix.hpp"
#include "platform/files.hpp"
#include "report/results.hpp"

namespace exactrank::api {

/// Standard output, or a file that appears whole or not at all.
class Destination {
 public:
  /// Throws `InvalidInput` now, before any work, if the file could not be written.
  Destination(std::string path, const FrontEnd& front);

  std::ostream& stream() { return *stream_; }
  /// Without this, the file is left as it was.
  void commit();

 private:
  std::string name_;
  std::optional<platform::OutputFile> file_;
  std::unique_ptr<std::iostream> spool_ = std::make_unique<std::fstream>();
  std::ostream* stream_ = nullptr;
};

using schema::Fault;

class Call {
 public:
  /// Refuses bad options, and files that could not be written, before any work is done.
  Call(Request own, const FrontEnd& own_front);

  /// Returns null if the option was not given.
  [[nodiscard]] const schema::Argument* find(const std::string& option) const;
  [[nodiscard]] bool has(const std::string& option) const { return find(option) != nullptr; }
  [[nodiscard]] bool is_on(const std::string& flag) const {
    return has(flag) && find(flag)->whole_from(0) != 0;
  }
  /// Returns the option, or one with these texts if it was not given.
  [[nodiscard]] schema::Argument get(const std::string& option,
                                     const std::vector<std::string>& otherwise = {}) const;

  [[nodiscard]] StatisticInfo statistic() const;
  /// Reads the file that the option names.
  [[nodiscard]] io::File load(const std::string& option) const;

  /// The report that goes to the output; null if none does.
  report::Report* report();
  /// That one, and those for attachments.
  std::vector<report::Report*> reports();
  std::ostream& stream() { return output_->stream(); }
  [[nodiscard]] bool wants_drawing(const std::string& name) const {
    return drawings_.contains(name) || attachments_.contains(name);
  }
  /// `name` is "plot" or "figure". `draw` is called only if that drawing is wanted.
  void add_drawing(const std::string& name, const std::function<std::string()>& draw);
  template <class Result>
  void answer(const Result& result) {
    if (front.takes_results) reply.result = schema::record_of(result);
  }
  /// Adds a field to the record that `answer` gave.
  void add_to_answer(const std::string& key, std::string text);
  /// Adds those that the reply does not have yet.
  void add_notes(const schema::Notes& notes);
  void add_notes(const std::vector<std::string>& notes) {
    add_notes(schema::Notes(notes.begin(), notes.end()));
  }
  /// Adds a note that is a warning too.
  void warn(const schema::Message& note);
  /// For a dry run, which draws nothing.
  void report_plan(const Plan& plan);
  /// Ends the report, and puts the files in place.
  void finish();

  Request request;
  const FrontEnd& front;
  schema::Settings settings;
  Reply reply;

 private:
  void check_overwriting() const;
  void open_drawing(const std::string& option);
  void open_attachment(const std::string& name);

  std::optional<Destination> output_;
  std::map<std::string, Destination> drawings_;
  std::unique_ptr<report::Report> report_;
  std::map<std::string, std::ostringstream> attachments_;
  std::vector<std::unique_ptr<report::Report>> attached_reports_;
};

/// The designs that the options describe. Only `table` may get more than one.
std::vector<Design> designs_of(Call& call, const StatisticInfo& info);

/// Whether they are to be designs in blocks, pairs or units.
bool has_blocks(const Call& call, const StatisticInfo& info);

/// Returns the data in the request or in its file, arranged and with the roles that the statistic
/// needs.
io::Dataset dataset_for(Call& call, const StatisticInfo& info);

/// These do the same for a scan. The first reads its files, and the second takes the request's own
/// samples and makes the outcomes read only those that are kept.
std::unique_ptr<io::Matrix> matrix_for(Call& call, const StatisticInfo& info);
io::Dataset samples_for(Call& call, const StatisticInfo& info, Outcomes& outcomes);

/// Makes the design that of the negated data.
void reverse_ties(Design& design);

/// Draws the design's distribution, by the first method that is quick, behind what `plot` marks.
/// `method` is the one that found those marks.
std::string with_distribution(report::DistributionPlot plot, Method method, Options options);

void table_command(Call& call);
void dist_command(Call& call);
void pvalue_command(Call& call);
void test_command(Call& call);
void estimate_command(Call& call);
void describe_command(Call& call);
void scan_command(Call& call);
void read_command(Call& call);
void power_command(Call& call);

}  // namespace exactrank::api
