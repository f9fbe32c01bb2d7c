// What every numerical route offers to the one place that chooses a method. A route finds tails and
// critical values in floating point, each with its relative error.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/model/job.hpp"
#include "engine/numerical/shared/answer.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

struct Route {
  std::string_view name;
  bool (*serves)(const Kernel&);
  Cost (*cost)(const Job&);
  /// Throws `LimitExceeded` if the route's accuracy proves to be out of reach.
  NumericalAnswer (*solve)(const Job&, const Context&);
  /// It takes milliseconds and often gives way, so `auto` tries it while it plans.
  bool is_instant = false;
};

// Each route has a folder of its own. The first five invert a product on a contour, and bound their
// errors by 1e-8.
Route q_binomials_route();
Route two_samples_route();
Route signs_route();
Route blocks_route();
Route strata_route();
Route score_sums_route();
Route sum_spectrum_route();
Route form_spectrum_route();
/// For up to four groups, the frequencies give more digits than the moments do, and as quickly.
Route many_groups_moments_route();
Route few_groups_moments_route();
Route saddle_point_route();
/// This answers thresholds alone.
Route path_sums_route();
/// This answers thresholds alone, to a hundredth.
Route rank_mixture_route();

/// These are the kinds of factor that a generating function can be a product of.
enum class ProductForm : std::uint8_t { q_binomials, two_samples, signs, blocks, strata };

/// Returns nothing unless the generating function is a product.
std::optional<ProductForm> product_form_of(const Kernel& kernel);

template <ProductForm Own>
bool has_product_form(const Kernel& kernel) {
  return product_form_of(kernel) == Own;
}

}  // namespace exactrank::engine
