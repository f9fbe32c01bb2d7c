// What every command sets up: its settings, and where its report and its plot go.
#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <system_error>

#include "api/call.hpp"
#include "io/cells/unicode.hpp"
#include "platform/path.hpp"

namespace exactrank::api {
namespace {

/// These are in the order of `report::Format`.
constexpr std::array<std::string_view, 6> formats{"text",     "json",  "csv",
                                                  "markdown", "latex", "html"};

}  // namespace

Call::Call(Request own, const FrontEnd& own_front)
    : request(std::move(own)), front(own_front), settings{{front.controls}} {
  for (const schema::Option& option : schema::options_of(request.command)) {
    const schema::Argument* given = find(std::string(option.name));
    if (given != nullptr && option.read != nullptr) option.read({*given, option.form}, settings);
  }
  if (!front.takes_results && (has("checkpoint") || has("checkpoint_every")) &&
      settings.checkpoint.empty())
    throw Fault("{checkpoint} needs a directory");

  const std::string output = get("output", {"-"}).text();
  check_overwriting();
  if (request.command != "pages" && (!front.takes_results || has("format") || has("output"))) {
    const auto last = formats.end() - (request.command == "table" ? 0 : 1);
    const auto format =
        static_cast<report::Format>(get("format", {"text"}).choice({formats.begin(), last}));
    report_ = report::make_report(format, output_.emplace(output, front).stream());
    report_->details = is_on("details");
  }
  for (const char* option : {"plot", "figure"}) open_drawing(option);
  for (const std::string& name : request.attachments) open_attachment(name);
  for (const char* option : {"log_axis", "value_title", "group_title"}) {
    if (has(option) && !has("figure") && !attachments_.contains("figure") && !front.takes_results)
      throw Fault("{} is for the drawing that {figure} names", schema::Mention{option});
  }
}

void Call::check_overwriting() const {
  for (const std::string written : {"output", "plot", "figure"}) {
    const std::string path = get(written, {"-"}).text();
    for (const char* option :
         {"file", "layout_file", "samples", "barcodes", "features", "pilot", "plot", "figure"}) {
      std::error_code absent;
      const std::string other = get(option, {"-"}).text();
      if (option != written && path != "-" &&
          (other == path ||
           std::filesystem::equivalent(platform::path_of(other), platform::path_of(path), absent)))
        throw Fault("{} would overwrite '{}', which this command also uses",
                    schema::Mention{written}, path);
    }
  }
}

void Call::open_drawing(const std::string& option) {
  if (!has(option)) return;
  const std::string& path = find(option)->text();
  if (!io::folded(path).ends_with(".svg"))
    throw Fault("{} writes SVG, so its file must end in .svg, but is '{}'", schema::Mention{option},
                path);
  drawings_.try_emplace(option, path, front);
}

void Call::open_attachment(const std::string& name) {
  const auto [entry, fresh] = attachments_.try_emplace(name);
  if (!fresh || name == "figure" || name == "plot") return;
  const auto format = static_cast<report::Format>(schema::Argument{
      "an attachment that is no figure or plot",
      {name}}.choice({formats.begin(), formats.end()}));
  attached_reports_.emplace_back(report::make_report(format, entry->second))->details =
      is_on("details");
}

std::vector<report::Report*> Call::reports() {
  std::vector<report::Report*> all;
  if (report() != nullptr) all.push_back(report_.get());
  for (const auto& own : attached_reports_) all.push_back(own.get());
  return all;
}

// A front end that takes results always gets the figure, so that it can show it later.
void Call::add_drawing(const std::string& name, const std::function<std::string()>& draw) {
  const bool in_answer = name == "figure" && front.takes_results;
  if (!wants_drawing(name) && !in_answer) return;
  std::string svg = draw();
  if (drawings_.contains(name)) drawings_.at(name).stream() << svg;
  if (attachments_.contains(name)) attachments_.at(name) << svg;
  if (in_answer) add_to_answer(name, std::move(svg));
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
  if (has("variance") && !info.takes(Role::event))
    throw Fault("{variance} is for the tests of censored times, log-rank and gehan");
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

void Call::warn(const schema::Message& note) {
  add_notes(schema::Notes{note});
  reply.warnings.push_back(front.wording.of(note));
}

void Call::report_plan(const Plan& plan) {
  for (report::Report* out : reports()) report::report_plan(*out, plan);
  drawings_.clear();
}

void Call::finish() {
  for (report::Report* out : reports()) out->finish();
  for (const auto& [name, text] : attachments_) reply.attachments[name] = text.str();
  for (auto& [name, file] : drawings_) file.commit();
  if (output_) output_->commit();
}

}  // namespace exactrank::api
