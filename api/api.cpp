#include <fmt/format.h>

#include <filesystem>
#include <string_view>
#include <system_error>

#include "api/call.hpp"
#include "platform/path.hpp"

namespace exactrank::api {
namespace {

void statistics_command(Call& call) {
  call.reply.result =
      schema::records_of(call.has("statistic") ? std::vector{call.statistic()} : statistics());
}

void list_command(Call& call) {
  for (report::Report* out : call.reports()) report::report_statistics(*out);
}

void pages_command(Call& call) {
  if (!call.has("output")) throw Fault("pages needs a folder to write to, as in {output=site}");
  const std::filesystem::path tables = platform::path_of(call.get("file").text());
  const report::PageLinks links{true, call.get("calculator", {""}).text()};
  std::vector<report::Page> pages;
  for (const StatisticInfo& info : statistics()) {
    const std::filesystem::path path = tables / fmt::format("{}.csv", info.name);
    if (std::filesystem::exists(path))
      pages.push_back(report::table_page(info, io::load_file(path.string()).bytes, links));
  }
  if (pages.empty())
    throw Fault("'{}' holds no table named after a statistic, such as friedman.csv",
                tables.string());

  const std::filesystem::path folder = platform::path_of(call.get("output").text());
  std::error_code reported_below;
  std::filesystem::create_directories(folder, reported_below);
  const auto write = [&](std::string_view name, const std::string& html) {
    Destination file((folder / fmt::format("{}.html", name)).string(), call.front);
    file.stream() << html;
    file.commit();
  };
  for (const report::Page& page : pages) write(page.info.name, page.html);
  write("index", report::index_page(pages, links));
  if (call.front.writes()) call.front.out << (folder / "index.html").string() << '\n';
}

}  // namespace

Reply perform(Request request, const FrontEnd& front) {
  static const std::map<std::string, void (*)(Call&)> commands{
      {"table", table_command},       {"dist", dist_command},
      {"pvalue", pvalue_command},     {"test", test_command},
      {"estimate", estimate_command}, {"scan", scan_command},
      {"read", read_command},         {"list", list_command},
      {"pages", pages_command},       {"statistics", statistics_command},
      {"power", power_command},       {"describe", describe_command}};
  const auto command = commands.find(request.command);
  if (command == commands.end()) throw Fault("unknown command '{}'", request.command);
  Call call(std::move(request), front);
  command->second(call);
  call.finish();
  return std::move(call.reply);
}

}  // namespace exactrank::api
