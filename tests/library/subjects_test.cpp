#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "exactrank/scan.hpp"
#include "exactrank/test.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

/// Subjects alternate between two groups, and differ among themselves far more than their values
/// do.
Study nested_study(std::mt19937& random, std::uint32_t subjects) {
  Study study;
  std::vector<std::uint32_t> groups;
  std::vector<std::uint32_t> clusters;
  for (std::uint32_t subject = 0; subject < subjects; ++subject) {
    const auto level = random() % 8;
    for (auto values = 1 + random() % 6; values > 0; --values) {
      study.outcome.push_back(static_cast<double>(level + random() % 3));
      groups.push_back(subject % 2);
      clusters.push_back(subject);
    }
  }
  study.group = Labels::numbered(groups);
  study.cluster = Labels::numbered(clusters);
  return study;
}

/// Returns whole multiples of the subjects' scores or means, from their definitions.
Groups plain_subject_scores(const Study& study, bool by_means) {
  constexpr int common = 60;  // Every size from 1 to 6 divides this.
  const std::vector<std::uint32_t>& subject = study.cluster.of_row;
  const auto weight = [&](std::size_t row) {
    const auto share = common / std::ranges::count(subject, subject[row]);
    return static_cast<double>(share);
  };
  std::vector<double> scores(study.cluster.names.size());
  for (std::size_t i = 0; i < study.rows(); ++i) {
    double f = 0;
    for (std::size_t j = 0; j < study.rows(); ++j)
      f += weight(j) * (study.outcome[j] < study.outcome[i]    ? 2
                        : study.outcome[j] == study.outcome[i] ? 1
                                                               : 0);
    scores[subject[i]] += weight(i) * (by_means ? study.outcome[i] : f);
  }
  Groups groups(2);
  for (std::size_t s = 0; s < scores.size(); ++s) groups[s % 2].push_back(scores[s]);
  return groups;
}

}  // namespace

TEST_CASE("a test of subjects is the named test on their plain scores", "[analysis]") {
  std::mt19937 random(5);
  for (int turn = 0; turn < 40; ++turn) {
    const Study study = nested_study(random, 9);
    for (const Statistic statistic : {Statistic::mann_whitney, Statistic::jonckheere,
                                      Statistic::savage, Statistic::fisher_pitman}) {
      const TestResult plain =
          test(statistic, plain_subject_scores(study, describe(statistic).needs_values));
      const TestResult result = test(statistic, study);
      CHECK(result.p == plain.p);
      CHECK(result.groups[0].size == 5);
      CHECK(result.groups[0].values + result.groups[1].values == study.rows());
      Outcomes outcomes = Outcomes::from_rows({study.outcome}, {});
      outcomes.samples = study;
      CHECK_THAT(scan(statistic, outcomes).p.at(0), near(plain.p));
    }
  }
}

TEST_CASE("subjects keep the level that their values lose", "[analysis]") {
  std::mt19937 random(6);
  int of_subjects = 0;
  int of_values = 0;
  int of_times = 0;
  for (int turn = 0; turn < 200; ++turn) {
    Study study = nested_study(random, 10);
    of_subjects += test(Statistic::mann_whitney, study).reject ? 1 : 0;
    Study times = study;
    for (std::size_t row = 0; row < study.rows(); ++row)
      times.censored.push_back(row > 1 && random() % 4 == 0);
    of_times += test(Statistic::log_rank, times).reject ? 1 : 0;
    study.cluster = {};
    of_values +=
        test(Statistic::kruskal_wallis, study, {{.method = Method::asymptotic}}).reject ? 1 : 0;
  }
  CHECK(of_subjects <= 16);
  CHECK(of_times <= 16);
  CHECK(of_values > 40);
}

TEST_CASE("a subject in several groups is a block, and one across strata is one unit",
          "[commands]") {
  std::string crossed = "rat,group,value\n";
  std::string followed = "rat,group,week,value\n";
  for (int rat = 0; rat < 6; ++rat) {
    for (int i = 0; i < 4; ++i) {
      crossed += fmt::format("r{},{},{}.5\n", rat, "ab"[i / 2], 10 * rat + i);
      followed += fmt::format("r{},{},{},{}.5\n", rat, "ab"[rat / 3], i, 10 * i + rat);
    }
  }
  const auto within = run_line("test mann-whitney - --cluster rat --format json", crossed).json();
  CHECK(within["statistic"] == "van-elteren");
  CHECK(within["p"] == 2.0 / 64);
  CHECK(
      run_line("test mann-whitney - --cluster rat,group --format json", crossed).json()["total"] ==
      "924");
  CHECK_THAT(run_line("test jonckheere - --cluster rat", crossed).err,
             has("lies in several groups"));

  const std::string line =
      "test van-elteren - --value value --group group --block week --format json";
  CHECK_THAT(run_line(line, followed).err, has("--cluster rat"));
  CHECK_THAT(run_line(line + " --cluster rat", followed).json()["p"].get<double>(), near(0.1));
  CHECK_THAT(run_line("scan mann-whitney -", followed).err, has("--cluster rat"));
}

TEST_CASE("a control is found by its name or its number", "[commands]") {
  const auto first_of = [](const std::string& options, const std::string& header) {
    return run_line("test steel - --header yes --format json" + options,
                    header + "\n1.5,2,3\n4,5.5,6\n")
        .json()["groups"][0];
  };
  CHECK(first_of("", "a,b,Control") == "Control");
  CHECK(first_of(" --control b", "a,b,Control") == "b");
  CHECK(first_of(" --control 0", "1.0,0.0,2.0") == "0.0");
}

}  // namespace exactrank::testing
