#include <array>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/invocation.hpp"

namespace exactrank::cli {

void list_command(const Arguments& arguments, Environment& environment) {
  constexpr std::array shapes{"one-way",           "two groups", "blocks", "replicated blocks",
                              "incomplete blocks", "pairs",      "strata"};
  Invocation call(arguments, environment);
  std::vector<Json> rows;
  for (const StatisticInfo& info : statistics()) {
    rows.push_back({{"name", info.name},
                    {"design", shapes.at(static_cast<std::size_t>(info.shape))},
                    {"purpose", info.purpose},
                    {"title", info.title},
                    {"alias", info.alias.empty() ? Json() : Json(info.alias)}});
  }
  call.report().table({"rows",
                       {{"name", "statistic", Kind::text},
                        {"design", "design", Kind::text},
                        {"purpose", "question", Kind::text},
                        {"title", "", Kind::text},
                        {"alias", "", Kind::text}},
                       true},
                      rows);
  call.finish();
}

}  // namespace exactrank::cli
