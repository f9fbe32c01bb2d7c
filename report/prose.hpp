// A result in words: the finding, for the person who ran the test, and the sentence, for a paper.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/dataset.hpp"
#include "report/numbers.hpp"
#include "report/results.hpp"

namespace exactrank::report {

/// "Kruskal-Wallis test" and the like.
std::string name_of_test(const StatisticInfo& info);
std::string name_in_sentence(const StatisticInfo& info);

/// Whether the groups are best described by their means, and not their ranks.
bool compares_means(const TestResult& result);
/// Returns the label, with its factor if it would not stand alone, as in "dose 0.5" or "smoker =
/// no".
std::string name_in_prose(const GroupSummary& group);
/// Gives the result the names that the data have for its values and its groups.
void take_names(std::vector<GroupSummary>& groups, const io::Dataset& data);
void take_names(TestResult& result, const io::Dataset& data);
/// Returns the outcome's unit with a space before it, or nothing.
std::string unit_of(const TestResult& result);
/// Returns "weight tends" or "scores tend", or else the `unnamed` noun with the plural verb.
std::string outcome_with(const TestResult& result, std::string_view singular,
                         std::string_view plural, std::string_view unnamed = "values");

/// A sentence names no more groups, or pairs, than this.
inline constexpr std::size_t most_named = 8;

/// "a and b (n = 5 each)" and the like.
std::string groups_phrase(const std::vector<GroupSummary>& groups);

/// Returns the sentence that gives the groups' means or quartiles, with a space before it.
std::string summaries_sentence(const std::vector<GroupSummary>& groups, const DataAccount& data,
                               bool by_means);

/// "exact", "simulated" and the like.
std::string_view plain_method(Method method);

/// What the test asked or found, as a clause with the groups' labels in it.
std::string claim_of(const StatisticInfo& info, const TestResult& result);
/// "high is higher than low", for a pair of a comparison.
std::string claim_of(const TestResult& result, const PairResult& pair);
/// The effects of a test that is no comparison, a clause for each.
Lines effects_of(const TestResult& result);

/// Returns "95% CI 1.2 to 3.4" and the like. An end at the null value says if it is left out.
/// Without a confidence, it returns the range alone.
std::string interval_phrase(const Shift& shift, double null, const Alike& number);
/// Returns the pair's shift, with the sign that its claim has. It is empty if there is no interval.
std::optional<Shift> shift_of(const TestResult& result, const PairResult& pair, double sign);
/// Names the groups at the ends, and for a comparison those that are not shown to differ from the
/// best.
Lines extremes_of(const StatisticInfo& info, const TestResult& result);

/// "any pair differs", or on one side "any treatment is higher than sham", with these verbs.
std::string any_pair_phrase(const TestResult& result, std::string_view differs,
                            std::string_view is);
/// Returns the sentences that limit a finding. The sentence for a paper has them too.
Lines cautions_of(const TestResult& result);

Lines finding_of(const StatisticInfo& info, const TestResult& result);
Lines finding_of(const Estimates& result);

/// A paper has these in different sections.
struct Sentences {
  std::string methods;
  std::string results;

  [[nodiscard]] std::string joined() const {
    return results.empty() ? methods : methods + " " + results;
  }
};
Sentences sentences_of(const StatisticInfo& info, const TestResult& result,
                       const DataAccount& data);
Sentences sentences_of(const Estimates& result, const DataAccount& data);
void report_sentences(Report& report, const Sentences& sentences);

}  // namespace exactrank::report
