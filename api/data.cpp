// The data of a request: from its file or its own columns, arranged and ready for the statistic.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include "api/arrange.hpp"
#include "platform/path.hpp"

namespace exactrank::api {
namespace {

/// Adds what the statistic needs of a file to what the user has said about it.
void prepare_reading(Call& call, const StatisticInfo& info) {
  schema::ReadOptions& options = call.settings.reading;
  options.of_variables = info.needs(Role::covariate);
  options.two_way =
      info.needs(Role::block) || (info.takes_blocks && (options.block || options.paired));
  if (!info.takes(Role::event) && (options.event.value_or("none") != "none" ||
                                   !options.event_counts.empty() || options.of_alive))
    throw Fault("{} is for the tests of censored times, log-rank and gehan",
                options.event      ? schema::Mention{"event"}
                : options.of_alive ? schema::Mention{"shape", {"alive"}}
                                   : schema::Mention{"event_counts"});
  if (options.event_counts.size() > 2 ||
      (!options.event_counts.empty() && (options.event || options.count)))
    throw Fault("{event_counts} names one or two columns, in place of {event} and {count}");
  options.takes_clusters = info.takes(Role::cluster);
  if (options.cluster.value_or("none") != "none" && (!options.takes_clusters || options.aggregate))
    throw Fault(
        "{cluster} is for tests of independent groups and for van-elteren, and takes the place of "
        "{aggregate}");
  if (call.has("against") && (!options.of_variables || call.has("group")))
    throw Fault("{against} is for spearman and kendall, and takes the place of {group}");
  if (options.paired && !options.two_way && !options.of_variables)
    throw Fault("{} takes independent groups; for pairs use signed-rank or fisher-pitman",
                info.name);
  if (options.of_variables && (options.aggregate || options.block))
    throw Fault("a correlation takes a row for each unit, and no {block} or {aggregate}");
  options.of_categories = info.of_categories();
  if (options.of_categories && info.takes_blocks && !options.block)
    throw Fault("{} needs {block}, to name the column of strata; without strata use fisher",
                info.name);
  if ((info.needs_values && !options.of_categories) || info.takes(Role::event))
    options.measures_for = info.name;
  if (call.settings.null_shift != 0) options.measures_for = "a null shift";
  if (options.two_way) return;
  if (options.aggregate && !options.block)
    throw Fault("for independent groups, {aggregate} needs {block} to name the column of subjects");
  if (options.complete_blocks || (options.block && !options.aggregate)) {
    throw Fault("{} is for two-way statistics, such as friedman; this one takes independent groups",
                schema::Mention{options.complete_blocks ? "complete_blocks" : "block"});
  }
}

io::File samples_file(const Call& call) {
  if (call.get("file").text() == "-" && call.get("samples").text() == "-")
    throw InvalidInput("standard input can be the matrix or the samples, but not both");
  return call.load("samples");
}

/// Returns the file that the option names, or else one that is named as the matrix is, but with one
/// of these words in place of "matrix".
std::optional<io::File> list_beside(const Call& call, const std::string& option,
                                    const std::vector<std::string>& words) {
  if (call.has(option)) return call.load(option);
  const std::string path = call.get("file").text();
  const std::size_t place = path.rfind("matrix.mtx");
  const std::string opening =
      path.substr(0, place == std::string::npos ? path.find_last_of("/\\") + 1 : place);
  for (const std::string& word : words) {
    for (const char* ending : {".tsv", ".tsv.gz"}) {
      std::error_code absent;
      const std::string own = fmt::format("{}{}{}", opening, word, ending);
      if (std::filesystem::exists(platform::path_of(own), absent)) return io::load_file(own);
    }
  }
  return {};
}

bool order_matters(const Call& call, const StatisticInfo& info) {
  const Alternative alternative = call.settings.alternative.value_or(info.alternatives.front());
  return info.has_control || info.scores_groups || call.settings.each_against_control ||
         info.alternatives.front() != Alternative::two_sided ||
         alternative != Alternative::two_sided || call.has("contrast");
}

io::Dataset dataset_in_request(Call& call) {
  const std::size_t order = call.get("group_order", {"columns"})
                                .choice({"columns", "rows", "appearance", "alphabet", "levels"});
  io::Dataset data{std::move(call.request.study), static_cast<io::Order>(order)};
  data.categories = call.get("categories").texts;
  data.table =
      static_cast<io::CountTable>(call.get("table", {"no"}).choice({"no", "ordered", "found"}));
  return data;
}

io::Dataset arranged_dataset(Call& call, const StatisticInfo& info) {
  schema::ReadOptions& options = call.settings.reading;
  if (call.has("samples")) {
    if (info.takes(Role::event) || info.needs(Role::covariate))
      throw Fault("{} takes a single file, and no {samples}", info.name);
    if (options.count || options.of_counts || options.wide || options.transpose ||
        (options.aggregate && !info.needs(Role::block) && !info.takes_blocks))
      throw Fault("{samples} settles the file's shape, so no other option may describe it");
    return matrix_for(call, info)->one_outcome(options);
  }
  io::Dataset data;
  if (call.has("file")) {
    prepare_reading(call, info);
    options.takes_differences = info.needs(Role::block) && describe(info.shape).groups == 2;
    options.of_times = info.takes(Role::event);
    data = io::read_dataset(call.load("file"), options);
  } else {
    data = dataset_in_request(call);
    options.two_way = data.study.has(Role::block) && info.takes(Role::block);
  }
  arrange(call, data, order_matters(call, info));
  return data;
}

}  // namespace

io::Dataset dataset_for(Call& call, const StatisticInfo& info) {
  io::Dataset data = arranged_dataset(call, info);
  if (data.table != io::CountTable::no) value_categories(data, info);
  condense(call.settings.reading, info, data);
  if (!info.takes(Role::count)) write_out_counts(data.study);
  data.study = study_for(info.statistic, std::move(data.study));
  data.study.graded = !data.categories.empty();
  if (call.has("value_title")) data.value_title = call.get("value_title").text();
  if (call.has("group_title")) data.group_title = call.get("group_title").text();
  return data;
}

std::unique_ptr<io::Matrix> matrix_for(Call& call, const StatisticInfo& info) {
  prepare_reading(call, info);
  std::optional<io::File> samples;
  if (call.has("samples")) samples = samples_file(call);
  const io::Arrange arranged = [&](io::Dataset& data) {
    return arrange(call, data, order_matters(call, info));
  };
  io::File file = call.load("file");
  if (!io::is_matrix_market(file))
    return io::text_matrix(std::move(file), std::move(samples), call.settings.reading, arranged);
  if (!samples) throw Fault("a Matrix Market file needs {samples}, with each barcode's group");
  std::optional<io::File> barcodes = list_beside(call, "barcodes", {"barcodes"});
  if (!barcodes)
    throw Fault("there is no barcodes.tsv beside '{}'; name the list with {barcodes}", file.name);
  return io::market_matrix(
      {std::move(file), std::move(*barcodes), list_beside(call, "features", {"features", "genes"})},
      std::move(*samples), call.settings.reading, arranged);
}

io::Dataset samples_for(Call& call, const StatisticInfo& info, Outcomes& outcomes) {
  io::Dataset data = dataset_in_request(call);
  const std::size_t given = data.study.rows();
  const std::vector<std::size_t> kept = arrange(call, data, order_matters(call, info));
  if (kept.size() < given) outcomes = outcomes.of_samples(kept, given);
  outcomes.samples = data.study;
  return data;
}

}  // namespace exactrank::api
