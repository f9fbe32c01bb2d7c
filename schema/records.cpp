#include "schema/records.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace exactrank::schema {
namespace {

struct FieldSource {
  TailField field;
  Method method;  ///< Only this method gives it.
  Node (*value)(const Tail&);
  bool tabulated = true;
};

// clang-format off
constexpr std::array<FieldSource, 12> field_sources{{
    {{"tail_count", ""},    Method::exact,       [](const Tail& t) { return leaf(t.tail_count); }},
    {{"total", ""},         Method::exact,       [](const Tail& t) { return leaf(t.total); }},
    {{"draws", ""},         Method::monte_carlo, [](const Tail& t) { return leaf(t.simulation->draws); }},
    {{"seed", ""},          Method::monte_carlo, [](const Tail& t) { return leaf(Node::Seed{t.simulation->seed}); }},
    {{"p_low", "99% from"}, Method::monte_carlo, [](const Tail& t) { return leaf(t.simulation->low); }},
    {{"p_high", "to"},      Method::monte_carlo, [](const Tail& t) { return leaf(t.simulation->high); }},
    {{"hits", ""},          Method::monte_carlo, [](const Tail& t) { return leaf(t.simulation->hits); }, false},
    {{"p_confidence", ""},  Method::monte_carlo, [](const Tail& t) { return leaf(t.simulation->confidence); }, false},
    {{"sampler", ""},       Method::monte_carlo, [](const Tail& t) { return leaf(std::string(t.simulation->sampler)); }, false},
    {{"relative_error", ""}, Method::monte_carlo, [](const Tail& t) { return leaf(t.relative_error); }},
    {{"relative_error", ""}, Method::numerical,   [](const Tail& t) { return leaf(t.relative_error); }},
    {{"error_kind", ""},    Method::numerical,   [](const Tail& t) { return leaf(error_kinds.at(t.error_estimated)); }, false},
}};
// clang-format on

/// `tail` is null for a table's row that has no critical value. Every tail has the exact method's
/// fields, so that programs can ask whether it was counted.
Fields& add_tail(Fields& fields, const Tail* tail, Method method) {
  fields.add("p", tail != nullptr ? leaf(tail->p) : Node());
  fields.add("log10_p", tail != nullptr ? leaf(tail->log10_p) : Node());
  fields.add("method", method);
  for (const FieldSource& own : field_sources) {
    if (own.method != method && own.method != Method::exact) continue;
    const bool known = tail != nullptr && own.method == method;
    fields.add(own.field.key, known ? own.value(*tail) : leaf(Node::Absent()));
  }
  return fields;
}

Fields& add_tail(Fields& fields, const Tail& tail) { return add_tail(fields, &tail, tail.method); }

Fields design_fields(const Design& design) {
  Fields fields;
  if (design.one_sided) fields.add("one_sided", true);
  if (design.variance == Variance::permutation) fields.add("variance", std::string("permutation"));
  if (!design.censored.empty()) fields.add("censored", design.censored);
  const auto add_ties = [&fields](const char* key, const auto& ties) {
    if (!ties.empty()) fields.add(key, ties);
  };
  if (const auto* own = design.as<Design::OneWay>()) {
    fields.add("sizes", own->sizes);
    add_ties("ties", own->ties);
    if (design.peak != 0) fields.add("peak", design.peak);
    return fields;
  }
  fields.add("treatments", design.groups()).add("blocks", design.blocks);
  if (const auto* own = design.as<Design::Strata>()) {
    add_ties("block_ties", own->ties);
    fields.add("cells", own->sizes);
    return fields;
  }
  const auto* complete = design.as<Design::Complete>();
  fields.add("replicates", complete != nullptr ? complete->replicates : 1);
  if (complete != nullptr) {
    add_ties("block_ties", complete->ties);
    add_ties("ties", complete->range_ties);
  } else if (const auto* own = design.as<Design::Incomplete>()) {
    add_ties("block_ties", own->ties);
    fields.add("layout", list_of(own->observed, [](const std::vector<int>& row) {
                 return std::vector<bool>(row.begin(), row.end());
               }));
  } else if (const auto* pairs = design.as<Design::Paired>()) {
    add_ties("ties", pairs->ties);
    if (pairs->zeros != 0) fields.add("zeros", pairs->zeros);
  } else if (design.tied()) {
    fields.add("block_ties", std::get<Design::Variables>(design.kind).ties);
  }
  return fields;
}

/// One text, so that it fits a cell of a data frame.
Node note_of(const std::vector<std::string>& notes) {
  std::string all;
  for (const std::string& note : notes) all += (all.empty() ? "" : " ") + note;
  return notes.empty() ? leaf(Node::Absent()) : leaf(all);
}

Fields& add_superiority(Fields& fields, const std::optional<Superiority>& effect) {
  if (!effect) return fields;
  fields.add("superiority", effect->estimate).add("superiority_low", effect->low);
  return fields.add("superiority_high", effect->high);
}

void add_table(Fields& fields, const TestResult& result) {
  for (const auto& [name, estimate, low, high, method] : result.intervals)
    fields.add(name, estimate)
        .add(name + "_low", low)
        .add(name + "_high", high)
        .add(name + "_method", method);
  if (result.categories.empty()) return;
  fields.add("categories",
             list_of(result.categories, [](const Category& own) { return own.name; }));
  fields.add("cells", list_of(result.cells, [&result](const Cell& cell) {
               const GroupSummary& group = result.groups[cell.group];
               Fields own;
               own.add("group", group.label).add("category", result.categories[cell.category].name);
               own.add("count", group.counts[cell.category]).add("expected", cell.expected);
               return own.add("adjusted_p", cell.adjusted_p).done();
             }));
}

Node pair_record(const PairResult& pair, const std::vector<GroupSummary>& groups) {
  Fields fields;
  fields.add("a", groups[pair.a].label).add("b", groups[pair.b].label).add("value", pair.value);
  if (pair.doubt) fields.add("doubt_p", pair.doubt->p);
  add_tail(fields, pair).add("asymptotic_p", pair.asymptotic_p).add("reject", pair.reject);
  fields.add_if("bonferroni_p", pair.bonferroni_p).add_if("unadjusted_p", pair.unadjusted_p);
  fields.add_if("holm_p", pair.holm_p).add_if("estimate", pair.estimate);
  fields.add_if("low", pair.low).add_if("high", pair.high);
  if (pair.low)
    fields.add("low_included", pair.low_included).add("high_included", pair.high_included);
  fields.add_if("pseudomedian", pair.pseudomedian).add_if("rank_difference", pair.rank_difference);
  fields.add_if("critical_distance", pair.critical_distance);
  return add_superiority(fields, pair.superiority).done();
}

Node anova_record(const AnovaRow& row) {
  Fields fields;
  fields.add("source", row.source).add("df", row.df).add("sum_of_squares", row.sum_of_squares);
  return fields.add("f", row.f)
      .add("p", row.p)
      .add("mean_square", row.sum_of_squares / row.df)
      .done();
}

Fields power_fields(const PowerPoint& point) {
  Fields fields = design_fields(point.design);
  fields.add("power", point.power).add("power_error", point.error).add("size", point.size);
  fields.add("size_error", point.size_error).add("method", point.method);
  return fields;
}

}  // namespace

bool is_permutation_method(Method method) {
  return method != Method::asymptotic && method != Method::normal_theory;
}

std::vector<TailField> tail_fields(Method method) {
  std::vector<TailField> columns;
  for (const FieldSource& own : field_sources) {
    const bool wanted =
        own.method == method || (method == Method::automatic &&
                                 std::ranges::count(columns, own.field.key, &TailField::key) == 0);
    if (wanted && own.tabulated) columns.push_back(own.field);
  }
  return columns;
}

Node record_of(const Design& design) { return design_fields(design).done(); }

Node record_of(const Tail& tail) {
  Fields fields;
  return add_tail(fields, tail).done();
}

Node record_of(const PValue& tail) {
  return add_tail(Fields().add("value", tail.value), tail).add("note", note_of(tail.notes)).done();
}

Node record_of(const std::optional<Critical>& critical) {
  if (!critical) return {};
  return add_tail(Fields().add("value", critical->value).add("printed", critical->printed),
                  *critical)
      .done();
}

Node record_of(const TableRow& row) {
  const Critical* critical = row.critical ? &*row.critical : nullptr;
  const Node absent{Node::Absent()};
  Fields fields = design_fields(row.design);
  fields.add("alpha", to_double(row.alpha));
  fields.add("critical", critical != nullptr ? leaf(critical->value) : Node());
  fields.add("printed", critical != nullptr ? leaf(critical->printed) : absent);
  add_tail(fields, critical, row.method);
  fields.add("printed_long", critical != nullptr ? leaf(critical->printed_long) : absent);
  if (row.approximation) {
    fields.add("asymptotic_critical", row.approximation->critical);
    fields.add("asymptotic_level", row.approximation->level);
  }
  fields.add("note", note_of(row.notes));
  if (row.alternative) {
    const std::optional<Critical>& lower = row.lower_critical;
    fields.add("alternative", *row.alternative)
        .add("lower_critical", lower ? leaf(lower->value) : Node());
    fields.add("lower_printed", lower ? leaf(lower->printed) : absent);
    fields.add("lower_printed_long", lower ? leaf(lower->printed_long) : absent);
  }
  return fields.done();
}

Node record_of(const Distribution& distribution) {
  Node::List values;
  Node::List counts;
  Node::List tails;
  for (std::size_t i = 0; i < distribution.size(); ++i) {
    values.push_back(leaf(distribution.value(i).to_double()));
    counts.push_back(leaf(distribution.count(i)));
    tails.push_back(leaf(distribution.tail(i).p));
  }
  const Moments moments = distribution.moments();
  Fields fields;
  fields.add("values", Node{std::move(values)}).add("counts", Node{std::move(counts)});
  fields.add("tails", Node{std::move(tails)});
  fields.add("total", distribution.total()).add("method", distribution.method());
  return fields.add("mean", moments.mean).add("variance", moments.variance).done();
}

Node record_of(const GroupSummary& group) {
  Fields fields;
  fields.add("label", group.label).add("size", group.size).add("dropped", group.dropped);
  fields.add("median", group.median).add("mean", group.mean).add("mean_rank", group.mean_rank);
  fields.add("letters", group.letters).add("lower_quartile", group.lower_quartile);
  fields.add("upper_quartile", group.upper_quartile);
  if (group.values > 0) fields.add("values", group.values);
  if (!group.counts.empty()) fields.add("counts", group.counts);
  if (!group.survival.empty()) fields.add("events", group.events()).add("censored", group.censored);
  return fields.done();
}

Node record_of(const TestResult& result) {
  const std::vector<GroupSummary>& groups = result.groups;
  Fields measures;
  for (const auto& [name, value] : result.measures) measures.add(name, value);

  Fields fields;
  fields.add("alternative", result.alternative).add("hypothesis", result.hypothesis);
  add_tail(fields.add("value", result.value), result).add("asymptotic_p", result.asymptotic_p);
  fields.add("alpha", to_double(result.alpha)).add("reject", result.reject);
  fields.add("critical", record_of(result.critical));
  fields.add("tied_runs", result.tied_runs).add("tied_values", result.tied_values);
  fields.add("lower_critical", record_of(result.lower_critical));
  if (const std::optional<Shift>& shift = result.shift) {
    fields.add("estimate", shift->estimate).add("low", shift->low).add("high", shift->high);
    fields.add("low_included", shift->low_included).add("high_included", shift->high_included);
    fields.add("confidence", shift->confidence).add("confidence_method", shift->method);
  } else if (result.superiority) {
    for (const char* key : {"estimate", "low", "high", "low_included", "high_included"})
      fields.add(key, Node());
  }
  if (const std::optional<Correlation>& own = result.correlation) {
    fields.add("estimate", own->estimate).add("low", own->low).add("high", own->high);
    fields.add("confidence", to_double(1 - result.alpha))
        .add("confidence_method", Method::asymptotic);
  }
  if (result.coverage)
    fields.add("confidence", result.coverage->confidence)
        .add("confidence_method", result.coverage->method)
        .add("simultaneous", result.coverage->simultaneous);
  add_superiority(fields, result.superiority);
  if (const std::optional<Superiority>& own = result.superiority; own && groups.size() == 2) {
    const auto odds = [](double chance) { return chance / (1 - chance); };
    fields.add("superiority_of", groups.back().label).add("win_odds", odds(own->estimate));
    fields.add("win_odds_low", odds(own->low)).add("win_odds_high", odds(own->high));
  }
  add_table(fields, result);
  const auto label = [&groups](std::optional<std::size_t> place) {
    return place ? leaf(groups[*place].label) : Node();
  };
  fields.add("claims", list_of(result.claims, [&label](const Claim& claim) {
               Fields own;
               own.add("about", claim.about)
                   .add("higher", label(claim.higher))
                   .add("lower", label(claim.lower));
               return own.add("direction", claim.direction).done();
             }));
  fields.add("highest", label(result.highest)).add("lowest", label(result.lowest));
  if (result.doubt) fields.add("doubt", result.doubt->reason);
  if (result.doubt && result.doubt->tail) fields.add("doubt_p", result.doubt->tail->p);
  if (result.null_shift != 0) fields.add("null_shift", to_double(result.null_shift));
  fields.add_if("smallest_p", result.smallest_p).add_if("sufficient_size", result.sufficient_size);
  fields.add("groups", records_of(groups));
  fields.add("pairs", list_of(result.pairs,
                              [&](const PairResult& pair) { return pair_record(pair, groups); }));
  fields.add("anova", list_of(result.anova, anova_record)).add("measures", measures.done());
  fields.add("peaks", list_of(result.peaks, [&](std::size_t peak) { return groups[peak].label; }));
  return fields.add("notes", result.notes).done();
}

Node brief_record_of(const TestResult& result, const std::vector<std::string>& notes) {
  Fields fields;
  add_tail(fields.add("value", result.value), result).add("hypothesis", result.hypothesis);
  return fields.add("reject", result.reject).add("notes", notes).add("brief", true).done();
}

Node record_of(const Estimates& estimates) {
  const auto pair_record = [&groups = estimates.groups](const PairEstimate& pair) {
    Fields fields;
    fields.add("a", groups[pair.a].label).add("b", groups[pair.b].label);
    return fields.add("estimate", pair.estimate).add("low", pair.low).add("high", pair.high).done();
  };
  Fields fields;
  fields.add("confidence", estimates.confidence).add("method", estimates.method);
  fields.add("effects", estimates.effects).add("contrast", estimates.contrast);
  fields.add("critical", record_of(estimates.critical));
  fields.add("groups", records_of(estimates.groups));
  return fields.add("pairs", list_of(estimates.pairs, pair_record))
      .add("notes", estimates.notes)
      .done();
}

Node record_of(const PowerPoint& point) { return power_fields(point).done(); }

Node record_of(const Power& result) {
  const auto pair_record = [](const PowerPoint::Pair& pair) {
    return Fields()
        .add("a", std::to_string(pair.a + 1))
        .add("b", std::to_string(pair.b + 1))
        .add("power", pair.power)
        .done();
  };
  Fields fields = power_fields(result);
  fields.add("alternative", result.alternative).add("alpha", to_double(result.alpha));
  fields.add_if("target", result.target).add("superiority", result.superiority);
  fields.add("normal_theory_power", result.normal_theory_power);
  if (result.normal_theory_design)
    fields.add("normal_theory_design", record_of(*result.normal_theory_design));
  fields.add("pairs", list_of(result.pairs, pair_record))
      .add("neighbours", records_of(result.neighbours));
  return fields.add("curve", records_of(result.curve)).add("notes", result.notes).done();
}

Node record_of(const StatisticInfo& info) {
  Fields fields;
  fields.add("name", info.name).add("alias", info.alias).add("title", info.title);
  const ShapeInfo shape = describe(info.shape);
  const bool in_blocks = info.needs(Role::block);
  const bool holes = shape.fewest == 0 && shape.groups > 2;
  fields.add("purpose", info.purpose).add("two_way", in_blocks);
  fields.add("comparison", info.pairs != Pairs::none).add("symbol", info.symbol);
  fields.add("two_groups", shape.groups == 2 && info.takes(Role::group));
  fields.add("has_control", info.has_control).add("takes_blocks", info.takes_blocks);
  fields.add("needs_values", info.needs_values).add("paired", in_blocks && shape.groups == 2);
  fields.add("allows_holes", holes).add("strata", holes && shape.most > 1);
  fields.add("replicated", in_blocks && shape.most > 1);
  fields.add("alternatives", info.alternatives).add("needs_peak", info.needs_peak);
  fields.add("correlation", info.needs(Role::covariate));
  fields.add("of_categories", info.of_categories());
  fields.add("takes_censored", info.takes(Role::event));
  return fields.add("definition", info.definition).done();
}

}  // namespace exactrank::schema
