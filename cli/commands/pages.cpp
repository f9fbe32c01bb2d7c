#include <fmt/format.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/input/dataset.hpp"
#include "cli/output/destination.hpp"
#include "cli/page/page.hpp"

namespace exactrank::cli {

void pages_command(const Arguments& arguments, Environment& environment) {
  if (!arguments.output)
    throw InvalidInput("pages needs a folder to write to, as in --output site");
  std::vector<Page> pages;
  for (const StatisticInfo& info : statistics()) {
    const auto path = std::filesystem::path(arguments.file) / fmt::format("{}.csv", info.name);
    if (std::filesystem::exists(path))
      pages.push_back(table_page(info, load_file(path, environment).bytes, true));
  }
  if (pages.empty())
    throw InvalidInput(fmt::format(
        "'{}' holds no table named after a statistic, such as friedman.csv", arguments.file));

  const std::filesystem::path folder = *arguments.output;
  std::error_code reported_below;
  std::filesystem::create_directories(folder, reported_below);
  const auto write = [&](std::string_view name, const std::string& html) {
    Destination file(folder / fmt::format("{}.html", name), environment);
    file.stream() << html;
    file.commit();
  };
  for (const Page& page : pages) write(page.info.name, page.html);
  write("index", index_page(pages));
  if (environment.writes()) environment.out << (folder / "index.html").string() << '\n';
}

}  // namespace exactrank::cli
