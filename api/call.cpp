// What every command sets up: its settings, and where its report and its plot go.
#include <algorithm>
#include <filesystem>
#include <string_view>
#include <system_error>

#include "api/call.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::api {

Call::Call(Request own, const FrontEnd& own_front)
    : request(std::move(own)), front(own_front), settings{{front.controls}} {
  for (const schema::Option& option : schema::options_of(request.command)) {
    const schema::Argument* given = find(std::string(option.name));
    if (given != nullptr && option.read != nullptr) option.read(*given, settings);
  }
  if (!front.takes_results && (has("checkpoint") || has("checkpoint_every")) &&
      settings.checkpoint.empty())
    throw Fault("{checkpoint} needs a directory");

  const std::string output = get("output", {"-"}).text();
  for (const char* option : {"file", "layout_file", "samples", "plot"}) {
    std::error_code absent;
    const std::string other = get(option, {"-"}).text();
    if (output != "-" && (other == output || std::filesystem::equivalent(other, output, absent)))
      throw Fault("{output} would overwrite '{}', which this command also uses", output);
  }
  if (request.command != "pages" && (!front.takes_results || has("format") || has("output"))) {
    std::vector<std::string_view> formats{"text", "json", "csv", "markdown", "latex"};
    if (request.command == "table") formats.emplace_back("html");
    const auto format = static_cast<report::Format>(get("format", {"text"}).choice(formats));
    report_ = report::make_report(format, output_.emplace(output, front).stream());
  }
  if (!has("plot")) return;
  const std::string& plot = find("plot")->text();
  if (!io::folded(plot).ends_with(".svg"))
    throw Fault("{plot} writes SVG, so its file must end in .svg, but is '{}'", plot);
  plot_.emplace(plot, front);
}

const schema::Argument* Call::find(const std::string& option) const {
  const auto found = request.options.find(option);
  return found == request.options.end() ? nullptr : &found->second;
}

schema::Argument Call::get(const std::string& option,
                           const std::vector<std::string>& otherwise) const {
  return has(option) ? *find(option) : schema::Argument{option, otherwise};
}

StatisticInfo Call::statistic() const {
  StatisticInfo info = describe(statistic_named(get("statistic").text()));
  if (info.takes_blocks && (has("cells") || (has("blocks") && !has("sizes"))))
    info.shape = Shape::strata;
  return info;
}

io::File Call::load(const std::string& option) const {
  if (get(option).text() == "-" && settings.cluster != nullptr)
    throw InvalidInput("standard input reaches only one process; give a file");
  return io::load_file(get(option).text(), front.in);
}

report::Report* Call::report() {
  if (front.before_writing) front.before_writing();
  return report_.get();
}

void Call::add_notes(const schema::Notes& notes) {
  for (const schema::Message& note : notes) {
    std::string text = front.wording.of(note);
    if (std::ranges::count(reply.notes, text) == 0) reply.notes.push_back(std::move(text));
  }
}

void Call::report_plan(const Plan& plan) {
  if (report() != nullptr) report::report_plan(*report_, plan);
  plot_.reset();
}

void Call::finish() {
  if (report() != nullptr) report_->finish();
  if (plot_) plot_->commit();
  if (output_) output_->commit();
}

}  // namespace exactrank::api
