#include "bindings/common/records.hpp"

namespace exactrank::bindings {
namespace {

template <class Item>
Node leaf(const Item& item) {
  if constexpr (std::is_same_v<Item, Node>) {
    return item;
  } else if constexpr (requires { item.has_value(); }) {
    return item ? leaf(*item) : Node();
  } else if constexpr (std::is_integral_v<Item> && !std::is_same_v<Item, bool>) {
    return {static_cast<std::int64_t>(item)};
  } else if constexpr (std::is_enum_v<Item>) {
    return {std::string(name_of(item))};
  } else if constexpr (std::is_convertible_v<Item, std::string_view>) {
    return {std::string(item)};
  } else {
    return {decltype(Node::content)(std::in_place_type<Item>, item)};
  }
}

template <class Items, class Convert>
Node list_of(const Items& items, const Convert& convert) {
  Node::List list;
  list.reserve(items.size());
  for (const auto& item : items) list.push_back(leaf(convert(item)));
  return {std::move(list)};
}

template <class Items>
Node list_of(const Items& items) {
  return list_of(items, std::identity());
}

class Fields {
 public:
  template <class Item>
  Fields& operator()(const char* name, const Item& item) {
    record_.emplace_back(name, leaf(item));
    return *this;
  }

  /// Every key is there, and null where it does not apply, so that rows make a data frame.
  Fields& tail(const Tail* tail, Method method) {
    const bool exact = tail != nullptr && tail->total != 0;
    (*this)("p", tail != nullptr ? leaf(tail->p) : Node())(
        "log10_p", tail != nullptr ? leaf(tail->log10_p) : Node());
    (*this)("method", method)("tail_count", exact ? leaf(tail->tail_count) : Node())(
        "total", exact ? leaf(tail->total) : Node());
    if (method != Method::monte_carlo) return *this;
    const Simulation* own = tail != nullptr ? &*tail->simulation : nullptr;
    (*this)("draws", own != nullptr ? leaf(own->draws) : Node())(
        "seed", own != nullptr ? leaf(BigInt(own->seed)) : Node());
    return (*this)("p_low", own != nullptr ? leaf(own->low) : Node())(
        "p_high", own != nullptr ? leaf(own->high) : Node());
  }
  Fields& tail(const Tail& own) { return tail(&own, own.method); }

  Node done() { return {std::move(record_)}; }

 private:
  Node::Record record_;
};

Node groups_node(const std::vector<GroupSummary>& groups) {
  return list_of(groups, [](const GroupSummary& g) {
    return Fields()("label", g.label)("size", g.size)("dropped", g.dropped)("median", g.median)(
               "mean", g.mean)("mean_rank", g.mean_rank)("letters", g.letters)
        .done();
  });
}

}  // namespace

Node node_of(const std::optional<Critical>& critical) {
  return critical ? Fields()("value", critical->value)("printed", critical->printed)
                        .tail(*critical)
                        .done()
                  : Node();
}

Node node_of(const TestResult& r) {
  const StatisticInfo info = describe(r.statistic);
  const auto label = [&r](std::size_t group) { return r.groups[group].label; };
  const auto pair_node = [&](const PairResult& pair) {
    Fields fields;
    fields("a", label(pair.a))("b", label(pair.b))("value", pair.value).tail(pair);
    fields("asymptotic_p", pair.asymptotic_p)("reject", pair.reject);
    if (pair.bonferroni_p) fields("bonferroni_p", pair.bonferroni_p);
    if (pair.estimate) fields("estimate", pair.estimate)("low", pair.low)("high", pair.high);
    return fields.done();
  };
  const auto anova_node = [](const AnovaRow& row) {
    return Fields()("source", row.source)("df", row.df)("sum_of_squares", row.sum_of_squares)(
               "f", row.f)("p", row.p)
        .done();
  };
  Fields measures;
  for (const auto& [name, value] : r.measures) measures(name.c_str(), value);

  Fields fields;
  fields("name", info.name)("title", info.title)("symbol", info.symbol)("value", r.value).tail(r);
  fields("asymptotic_p", r.asymptotic_p)("alternative", r.alternative)("hypothesis", r.hypothesis)(
      "reject", r.reject);
  fields("critical", node_of(r.critical))("lower_critical", node_of(r.lower_critical))(
      "groups", groups_node(r.groups));
  fields("pairs", list_of(r.pairs, pair_node))("anova", list_of(r.anova, anova_node))(
      "measures", measures.done());
  return fields("peaks", list_of(r.peaks, label))("notes", list_of(r.notes)).done();
}

Node node_of(const Estimates& e) {
  const auto pair_node = [&e](const PairEstimate& pair) {
    return Fields()("a", e.groups[pair.a].label)("b", e.groups[pair.b].label)(
               "estimate", pair.estimate)("low", pair.low)("high", pair.high)
        .done();
  };
  Fields fields;
  fields("groups", groups_node(e.groups))("effects", list_of(e.effects))(
      "pairs", list_of(e.pairs, pair_node));
  return fields("contrast", e.contrast)("confidence", e.confidence)("method", e.method)(
             "notes", list_of(e.notes))
      .done();
}

Node node_of(const PValue& tail) { return Fields()("value", tail.value).tail(tail).done(); }

Node node_of(const std::vector<TableRow>& rows) {
  return list_of(rows, [](const TableRow& row) {
    const Design& design = row.design;
    Fields fields;
    if (!design.sizes.empty()) fields("sizes", list_of(design.sizes));
    if (design.peak != 0) fields("peak", design.peak);
    if (design.treatments != 0)
      fields("treatments", design.treatments)("blocks", design.blocks)("replicates",
                                                                       design.replicates);
    fields("alpha", to_double(row.alpha))("critical",
                                          row.critical ? leaf(row.critical->value) : Node());
    fields("printed", row.critical ? leaf(row.critical->printed) : Node());
    return fields.tail(row.critical ? &*row.critical : nullptr, row.method).done();
  });
}

Node node_of(const Distribution& distribution) {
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
  fields("values", Node{std::move(values)})("counts", Node{std::move(counts)})(
      "tails", Node{std::move(tails)});
  return fields("total", distribution.total())("method", distribution.method())(
             "mean", moments.mean)("variance", moments.variance)
      .done();
}

Node node_of(const std::vector<StatisticInfo>& infos) {
  return list_of(infos, [](const StatisticInfo& info) {
    Fields fields;
    fields("name", info.name)("alias", info.alias)("title", info.title)("purpose", info.purpose);
    return fields("two_way", info.two_way())("comparison", info.pairs != Pairs::none).done();
  });
}

}  // namespace exactrank::bindings
