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
  check_overwriting();
  if (request.command != "pages" && (!front.takes_results || has("format") || has("output"))) {
    std::vector<std::string_view> formats{"text", "json", "csv", "markdown", "latex"};
    if (request.command == "table") formats.emplace_back("html");
    const auto format = static_cast<report::Format>(get("format", {"text"}).choice(formats));
    report_ = report::make_report(format, output_.emplace(output, front).stream());
    report_->details = is_on("details");
  }
  open_drawing("plot", plot_);
  open_drawing("figure", figure_);
  for (const char* option : {"log_axis", "value_title", "group_title"}) {
    if (has(option) && !figure_ && !front.takes_results)
      throw Fault("{} is for the drawing that {figure} names", schema::Mention{option});
  }
}

void Call::check_overwriting() const {
  for (const std::string written : {"output", "plot", "figure"}) {
    const std::string path = get(written, {"-"}).text();
    for (const char* option : {"file", "layout_file", "samples", "plot", "figure"}) {
      std::error_code absent;
      const std::string other = get(option, {"-"}).text();
      if (option != written && path != "-" &&
          (other == path || std::filesystem::equivalent(other, path, absent)))
        throw Fault("{} would overwrite '{}', which this command also uses",
                    schema::Mention{written}, path);
    }
  }
}

void Call::open_drawing(const std::string& option, std::optional<Destination>& drawing) const {
  if (!has(option)) return;
  const std::string& path = find(option)->text();
  if (!io::folded(path).ends_with(".svg"))
    throw Fault("{} writes SVG, so its file must end in .svg, but is '{}'", schema::Mention{option},
                path);
  drawing.emplace(path, front);
}

void Call::add_to_answer(const std::string& key, std::string text) {
  if (front.takes_results)
    std::get<schema::Node::Record>(reply.result.content)
        .emplace_back(key, schema::Node{std::move(text)});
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
  figure_.reset();
}

void Call::finish() {
  if (report() != nullptr) report_->finish();
  if (plot_) plot_->commit();
  if (figure_) figure_->commit();
  if (output_) output_->commit();
}

}  // namespace exactrank::api
