#include "schema/options.hpp"

#include <algorithm>
#include <cstdint>

namespace exactrank::schema {
namespace {

/// Larger numbers mean the same to every option that is an `int`, or are as wrong.
int capped(std::uint64_t number) {
  return static_cast<int>(std::min<std::uint64_t>(number, 1 << 20));
}

std::vector<Option> all_options() {
  std::string method_names = "auto";
  for (const Method method : methods()) {
    if (method != Method::normal_theory) method_names.append(", ").append(name_of(method));
  }
  std::string algorithm_names = "auto";
  for (const std::string_view name : algorithms()) algorithm_names.append(", ").append(name);
  using namespace scope;
  return {
      {"alpha", data, "0.05", "The level",
       [](const Argument& a, Settings& s) { s.alpha = a.number(); }},
      {"digits", data, "D", "Round the values to D significant digits",
       [](const Argument& a, Settings& s) { s.digits = capped(a.whole_from(0)); }},
      {"alternative", test | scan, "NAME", "greater, less or two-sided",
       [](const Argument& a, Settings& s) { s.alternative = alternative_named(a.text()); }},
      {"adjust", test, "NAME", "For mann-whitney-pairs and signed-rank-pairs: bonferroni or holm",
       [](const Argument& a, Settings& s) {
         s.adjust = static_cast<Adjustment>(a.choice({"bonferroni", "holm"}));
       }},
      {"adjust", scan, "NAME",
       "For the number of outcomes: bh (default), by, holm, bonferroni or none",
       [](const Argument& a, Settings& s) {
         s.scan_adjust =
             static_cast<ScanAdjustment>(a.choice({"bh", "by", "holm", "bonferroni", "none"}));
       }},
      {"two_sided", test | scan, "NAME",
       "distance from the mean (default), or double the smaller tail",
       [](const Argument& a, Settings& s) {
         s.two_sided = static_cast<TwoSided>(a.choice({"distance", "double"}));
       }},
      {"zeros", test | scan, "pratt|drop",
       "For signed-rank: rank zero differences (default), or drop them",
       [](const Argument& a, Settings& s) {
         s.zeros = static_cast<Zeros>(a.choice({"pratt", "drop"}));
       }},
      {"better", test, "higher|lower", "Rank 1 and the letter a go to the best",
       [](const Argument& a, Settings& s) {
         s.better = static_cast<Better>(a.choice({"higher", "lower"}));
       }},
      {"contrast", estimate, "-1,0,1", "A coefficient for each group; they sum to 0",
       [](const Argument& a, Settings& s) { s.contrast = a.numbers(); }},
      {"method", all, "NAME", method_names,
       [](const Argument& a, Settings& s) { s.method = method_named(a.text()); }},
      {"algorithm", all, "NAME", algorithm_names,
       [](const Argument& a, Settings& s) { s.algorithm = a.text(); }},
      {"verify", all & ~scan, "", "Count again by another algorithm, and compare",
       [](const Argument& a, Settings& s) { s.verify = a.whole_from(0) != 0; }},
      {"threads", all, "N", "Default: all cores",
       [](const Argument& a, Settings& s) { s.threads = capped(a.whole_from(1)); }},
      {"memory", all, "8G", "Default: 3/4 of the machine's or container's",
       [](const Argument& a, Settings& s) { s.memory = a.bytes(); }},
      {"seed", all, "S", "For Monte Carlo (default 1)",
       [](const Argument& a, Settings& s) { s.seed = a.whole_from(0); }},
      {"draws", all, "B", "Simulate with this many shuffles (default 100000)",
       [](const Argument& a, Settings& s) {
         s.draws = a.whole_from(1);
         s.fixed_draws = true;
       }},
      {"precision", all, "R", "Simulate until the 99% interval is within this share of p",
       [](const Argument& a, Settings& s) { s.precision = to_double(a.number()); }},
      {"checkpoint", all & ~scan, "DIR", "Save exact work there, and go on from it",
       [](const Argument& a, Settings& s) { s.checkpoint = a.text(); }},
      {"checkpoint_every", all & ~scan, "SECONDS", "Default: 60",
       [](const Argument& a, Settings& s) { s.checkpoint_seconds = to_double(a.number()); }},
  };
}

}  // namespace

std::vector<Option> options_of(std::string_view call) {
  std::vector<Option> options = all_options();
  const unsigned own = call == "test"       ? scope::test
                       : call == "estimate" ? scope::estimate
                       : call == "scan"     ? scope::scan
                                            : scope::design;
  std::erase_if(options, [own](const Option& option) { return (option.scope & own) == 0; });
  return options;
}

}  // namespace exactrank::schema
