#include "engine/model/single_form.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

std::optional<Form> single_form(const Kernel& kernel) {
  const SummarySpec& spec = kernel.traits().summary;
  if (spec.kind == SummaryKind::forms && spec.forms.size() == 1) return spec.forms.front();
  const bool pair_is_all = spec.kind == SummaryKind::pairs ? !kernel.layout().tied()
                                                           : spec.kind == SummaryKind::rank_sums;
  if (kernel.layout().groups() == 2 && pair_is_all && spec.part_count() == 1) {
    return Form::of_rank_sums({0, 1});
  }
  return {};
}

std::vector<QBinomial> factors_of(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  if (!layout.one_way() || layout.tied() || !single_form(kernel)) return {};
  std::vector<QBinomial> factors = kernel.traits().summary.factors;
  const Counts& sizes = layout.blocks.front().sizes;
  if (kernel.traits().summary.kind != SummaryKind::forms) factors = {{sizes[0], sizes[1]}};
  for (auto& [m, n] : factors) {
    if (m > n) std::swap(m, n);
  }
  return factors;
}

void key_of_form(const Kernel& kernel, Coordinate form, Coordinate* key) {
  const std::array sums{-form, form};
  kernel.key(Summary(sums).last(kernel.traits().summary.kind == SummaryKind::rank_sums ? 2 : 1),
             key);
}

BlockForm::BlockForm(const Form& whole_form, const Block& whole_block)
    : block{{}, whole_block.listed} {
  if (whole_form.is_trend()) {
    form = whole_form;
    block.sizes = whole_block.sizes;
  } else {
    merge_groups(whole_form, whole_block.sizes);
  }
  by_rank = form.linear_in_rank_sums();
  step = by_rank ? std::max<Coordinate>(score_spacing(block), 1) : block.untied() ? 2 : 1;
}

void BlockForm::merge_groups(const Form& whole_form, const Counts& sizes) {
  const auto alike = [&whole_form](std::size_t u, std::size_t v) {
    for (std::size_t x = 0; x < whole_form.groups(); ++x) {
      if (whole_form(u, x) != whole_form(v, x)) return false;
    }
    return true;
  };
  std::vector<std::size_t> kept;
  for (std::size_t v = 0; v < whole_form.groups(); ++v) {
    const auto like =
        std::ranges::find_if(kept, [&](std::size_t u) { return alike(u, v); }) - kept.begin();
    if (like == std::ssize(kept)) {
      kept.push_back(v);
      block.sizes.push_back(0);
    }
    block.sizes[like] += sizes[v];
  }
  form = Form(kept.size());
  for (std::size_t v = 0; v < kept.size(); ++v) {
    for (std::size_t u = 0; u < v; ++u) form.add(u, v, whole_form(kept[u], kept[v]));
  }
}

FormOrder::FormOrder(const Kernel& kernel)
    : FormOrder(single_form(kernel)->reach(kernel.layout()), [&kernel](Coordinate form) {
        std::vector<Coordinate> key(kernel.traits().key_size);
        key_of_form(kernel, form, key.data());
        return kernel.value(key.data());
      }) {}

FormOrder::FormOrder(Coordinate reach, std::function<Value(Coordinate)> value_at)
    : reach_(reach), value_at_(std::move(value_at)) {
  const auto order = value(reach_) <=> value(-reach_);
  if (std::is_eq(order)) signs_ = {1, -1};
  if (std::is_lt(order)) signs_ = {-1};
}

Coordinate FormOrder::least_reaching(const Value& x) const {
  Coordinate below = lowest() - 1;
  Coordinate reaching = highest() + 1;
  while (reaching - below > 1) {
    const Coordinate middle = std::midpoint(below, reaching);
    (value(middle) >= x ? reaching : below) = middle;
  }
  return reaching;
}

}  // namespace exactrank::engine
