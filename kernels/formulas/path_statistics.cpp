#include "kernels/formulas/path_statistics.hpp"

#include <memory>
#include <string_view>
#include <utility>

#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {
namespace {

class PathKernel final : public RankKernel {
 public:
  PathKernel(const CheckedDesign& design, Path path, double lowest, double highest, bool symmetric)
      : RankKernel(design.layout), path_(std::make_shared<Path>(std::move(path))) {
    traits_.summary = {.kind = engine::SummaryKind::path, .path = path_};
    if (symmetric) traits_.roles.resize(design.groups());
    traits_.quadratic = !path_->is_maximum();
    traits_.key_size = Path::dimension;
    traits_.lowest = lowest;
    traits_.highest = highest;
    // A sum of logarithms is far larger than the statistic that it is shifted to.
    traits_.precision = 0x1p-34;
    const engine::SignedWide least_doubt = path_->doubt(0);
    traits_.value_error = to_double(path_->value_of(least_doubt) - path_->value_of(0));
    if (path_->doubt(engine::SignedWide{1} << 100) > least_doubt) traits_.root_error = 0x1p-51;
    if (path_->is_maximum()) traits_.key_count = 1.0 * design.sizes()[0] * design.sizes()[1];
  }

  void key(Summary summary, Coordinate* key) const override {
    path_->write(path_->total_of(summary.data()), key);
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return path_->value_of(path_->total_of(key));
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i)
      values[i] = path_->near_value(engine::to_near(path_->total_of(keys + i * Path::dimension)));
  }

 private:
  std::shared_ptr<const Path> path_;
};

}  // namespace

KernelPointer path_kernel(const CheckedDesign& design, Path path, double lowest, double highest,
                          bool symmetric) {
  return std::make_shared<PathKernel>(design, std::move(path), lowest, highest, symmetric);
}

KernelPointer first_cell_kernel(const CheckedDesign& design) {
  return score_sums_kernel(design, design.layout, false);
}

Definition table_test(StatisticInfo info, KernelPointer (*kernel)(const CheckedDesign&)) {
  using enum Alternative;
  info.family = Family::categories;
  info.alternatives = {two_sided, greater, less};
  info.falls = info.has_one_sided_form = true;
  return {
      .info = std::move(info),
      .hypotheses = of_shares,
      .most_groups = most_compared_groups,
      .needs = [](const CheckedDesign& design) -> std::string_view {
        const std::size_t categories = design.layout.blocks.front().run_count();
        return design.one_sided && (design.groups() > 2 || (categories > 2 && design.layout.tied()))
                   ? "a table of 2 by 2 for a one-sided test; for graded categories use "
                     "mann-whitney"
                   : "";
      },
      .kernel = kernel,
      .law =
          [](const CheckedDesign& design) {
            const auto categories = static_cast<double>(design.layout.blocks.front().run_count());
            return design.one_sided || categories == 1
                       ? score_sums_law(design)
                       : laws::chi_square_law((design.groups() - 1) * (categories - 1));
          },
  };
}

}  // namespace exactrank::kernels
