// A result in words: the finding, for the person who ran the test, and the sentence, for a paper.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/results.hpp"

namespace exactrank::report {

/// "Kruskal-Wallis test" and the like.
std::string name_of_test(const StatisticInfo& info);
std::string name_in_sentence(const StatisticInfo& info);

/// Whether the groups are best described by their means, and not their ranks.
bool compares_means(const TestResult& result);
/// The label; or "group 2", since a bare number would pass for a value.
std::string name_in_prose(const GroupSummary& group);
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
std::string claim_of(const TestResult& result, const PairResult& pair,
                     std::string_view verb = "is");

/// The effects of a test that is no comparison, a clause for each.
Lines effects_of(const TestResult& result, const DataAccount& data);

/// To four digits, or to the unit; a count with a half is given whole.
std::string paper_number(double number);
std::string to_digits(double number, int digits);
/// Returns how many digits, from four up, keep these numbers apart.
int digits_to_part(std::vector<double> numbers);

/// "any pair differs", or on one side "any treatment is higher than sham", with these verbs.
std::string any_pair_phrase(const TestResult& result, std::string_view differs,
                            std::string_view is);
/// Returns the sentences that limit a finding. The sentence for a paper has them too.
Lines cautions_of(const TestResult& result);

Lines finding_of(const StatisticInfo& info, const TestResult& result);
Lines finding_of(const Estimates& result);

std::string sentence_of(const StatisticInfo& info, const TestResult& result,
                        const DataAccount& data);
std::string sentence_of(const Estimates& result, const DataAccount& data);

}  // namespace exactrank::report
