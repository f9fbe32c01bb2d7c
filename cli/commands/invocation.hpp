// What every command sets up: its options, its progress line, and where its report and plot go.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/output/console.hpp"
#include "cli/output/destination.hpp"
#include "cli/output/report.hpp"
#include "schema/options.hpp"

namespace exactrank::cli {

class Invocation {
 public:
  Invocation(const Arguments& arguments, Environment& environment);

  [[nodiscard]] const schema::Settings& options() const { return options_; }
  [[nodiscard]] Format format() const { return format_; }

  /// These clear the progress line first.
  Report& report();
  std::ostream& stream();
  void notes(const std::vector<std::string>& notes);

  [[nodiscard]] bool wants_plot() const { return plot_.has_value(); }
  void plot(const std::string& svg) { plot_->stream() << svg; }

  /// Ends the report, and puts the files in place.
  void finish();
  /// The same for `--dry-run`.
  void finish_with(const Plan& plan);

 private:
  Environment* environment_;
  schema::Settings options_;
  Format format_;
  ProgressLine progress_;
  Destination output_;
  std::optional<Destination> plot_;
  std::unique_ptr<Report> report_;
};

}  // namespace exactrank::cli
