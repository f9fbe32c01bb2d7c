#include "cli/run.hpp"

#include <map>
#include <new>
#include <ostream>

#include "cli/commands/commands.hpp"

namespace exactrank::cli {

Outcome run(const std::vector<std::string>& words, Environment& environment) {
  const std::map<std::string, void (*)(const Arguments&, Environment&)> commands{
      {"table", table_command}, {"dist", dist_command},         {"pvalue", pvalue_command},
      {"test", test_command},   {"estimate", estimate_command}, {"list", list_command},
      {"pages", pages_command}, {"scan", scan_command}};
  try {
    const Arguments arguments = parse_arguments(words);
    if (!arguments.command.empty()) {
      commands.at(arguments.command)(arguments, environment);
    } else if (environment.writes()) {
      environment.out << arguments.message;
    }
    if (!environment.out.flush()) return {failed, "cannot write to standard output"};
    return {};
  } catch (const InvalidInput& error) {
    return {bad_input, error.what()};
  } catch (const LimitExceeded& error) {
    return {beyond_limits, error.what()};
  } catch (const std::bad_alloc&) {
    return {beyond_limits, "the system is out of memory"};
  } catch (const std::exception& error) {
    return {failed, error.what()};
  }
}

}  // namespace exactrank::cli
