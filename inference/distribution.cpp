#include "exactrank/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/continuous/continuous.hpp"
#include "inference/designs/checked_design.hpp"
#include "inference/oriented.hpp"

namespace exactrank {
namespace {

inference::Calculation plan_whole(Statistic statistic, const Design& design,
                                  const Options& options) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  kernels::CheckedDesign checked = inference::check_to_count(definition, design, options);
  return {definition, {{std::move(checked), {.whole = true}}}, options, Method::exact};
}

/// One tail, as an upper tail of the design that the alternative needs.
class TailRequest {
 public:
  TailRequest(Statistic statistic, const Design& design, Rational x,
              std::optional<Alternative> alternative, const Options& options,
              std::optional<Rational> margin)
      : threshold_(std::move(x)), margin_(margin.value_or(0)) {
    const kernels::Definition definition = kernels::definition_of(statistic);
    inference::Oriented oriented(definition, design, alternative, options);
    if (oriented.mirrors(threshold_))
      threshold_ = mirror_.emplace(2 * *oriented.centre) - threshold_;
    oriented.query.question = {.thresholds = {threshold_}, .margin = std::move(margin)};
    plan_.emplace(definition, std::vector{std::move(oriented.query)}, options, Method::exact);
  }

  [[nodiscard]] Plan outline() const { return plan_->outline(); }

  PValue answer() {
    const inference::SharedNull null = plan_->run();
    PValue result = null->pvalue(threshold_, margin_);
    result.notes = null->notes;
    if (mirror_ && result.value) result.value = to_double(*mirror_) - *result.value;
    if (mirror_ && result.just_below)
      result.just_below->value = to_double(*mirror_) - result.just_below->value;
    return result;
  }

 private:
  Rational threshold_;
  Rational margin_;
  std::optional<Rational> mirror_;  ///< A value and its mirror image sum to this.
  std::optional<inference::Calculation> plan_;
};

}  // namespace

void check_alpha(const Rational& alpha) {
  if (alpha.sign() <= 0 || alpha >= 1) {
    throw InvalidInput(
        engine::text("alpha must lie strictly between 0 and 1, but is ", to_double(alpha)));
  }
}

struct Distribution::Data {
  std::shared_ptr<const inference::CountedDistribution> null;
};

Distribution::Distribution(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Method Distribution::method() const { return data_->null->method(); }

const BigInt& Distribution::total() const { return data_->null->answer().total; }

std::size_t Distribution::size() const { return data_->null->answer().points.size(); }

const Value& Distribution::value(std::size_t i) const {
  return data_->null->answer().points.at(i).value;
}

const BigInt& Distribution::tail_count(std::size_t i) const {
  return data_->null->answer().points.at(i).tail;
}

BigInt Distribution::count(std::size_t i) const {
  return tail_count(i) - (i + 1 < size() ? tail_count(i + 1) : 0);
}

Tail Distribution::tail(std::size_t i) const { return data_->null->tail_of(tail_count(i)); }

Rational Distribution::upper_tail(const Value& x) const {
  return {data_->null->answer().tail_at(x), total()};
}

Rational Distribution::lower_tail(const Value& x) const {
  const std::size_t i = data_->null->answer().first_reaching(x);
  return {total() - data_->null->answer().tail_at(x) + (i < size() && value(i) == x ? count(i) : 0),
          total()};
}

std::optional<Critical> Distribution::critical(const Rational& alpha) const {
  check_alpha(alpha);
  return data_->null->critical(alpha);
}

const std::vector<std::string>& Distribution::notes() const { return data_->null->notes; }

Moments Distribution::moments() const {
  if (value(0).is_infinite() || value(size() - 1).is_infinite())
    return {value(0).to_double() + value(size() - 1).to_double(), HUGE_VAL};
  BigInt unit = 1;  // the common denominator, so that the sums are of integers
  bool rational = true;
  for (std::size_t i = 0; i < size() && rational; ++i) {
    const auto x = value(i).rational();
    rational = x.has_value();
    if (x && unit % denominator(*x) != 0) unit = lcm(unit, denominator(*x));
  }
  if (!rational) unit = BigInt(1) << 80;

  BigInt sum;
  BigInt squares;
  for (std::size_t i = 0; i < size(); ++i) {
    const BigInt x = (value(i) * Rational(unit)).floor();
    const BigInt weighted = x * count(i);
    sum += weighted;
    squares += weighted * x;
  }
  const Rational mean(sum, unit * total());
  const Rational variance = Rational(squares, unit * unit * total()) - mean * mean;
  if (!rational) return {to_double(mean), to_double(variance)};
  return {to_double(mean), to_double(variance), mean, variance};
}

Distribution distribution(Statistic statistic, const Design& design, const Options& options) {
  return Distribution(std::make_shared<const Distribution::Data>(
      Distribution::Data{std::dynamic_pointer_cast<const inference::CountedDistribution>(
          plan_whole(statistic, design, options).run())}));
}

Plan plan_distribution(Statistic statistic, const Design& design, const Options& options) {
  return plan_whole(statistic, design, options).outline();
}

PValue pvalue(Statistic statistic, const Design& design, const Rational& x, const Options& options,
              const Rational& margin) {
  return TailRequest(statistic, design, x, {}, options, margin).answer();
}

PValue pvalue(Statistic statistic, const Design& design, const Rational& x, Alternative alternative,
              const Options& options, const Rational& margin) {
  return TailRequest(statistic, design, x, alternative, options, margin).answer();
}

Plan plan_pvalue(Statistic statistic, const Design& design, const Rational& x,
                 const Options& options) {
  return TailRequest(statistic, design, x, {}, options, {}).outline();
}

Plan plan_pvalue(Statistic statistic, const Design& design, const Rational& x,
                 Alternative alternative, const Options& options) {
  return TailRequest(statistic, design, x, alternative, options, {}).outline();
}

namespace {

/// Returns null for a statistic that can have no centre.
kernels::KernelPointer sided_kernel(Statistic statistic, const Design& design) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  if (definition.kernel == nullptr || definition.info.alternatives.size() == 1) return nullptr;
  return definition.kernel(inference::check_design(definition, design));
}

}  // namespace

std::optional<Rational> centre(Statistic statistic, const Design& design) {
  const kernels::KernelPointer kernel = sided_kernel(statistic, design);
  return kernel ? kernel->centre() : std::nullopt;
}

std::optional<std::pair<double, double>> range_of(Statistic statistic, const Design& design) {
  const kernels::KernelPointer kernel = sided_kernel(statistic, design);
  const std::optional<Rational> middle = kernel ? kernel->centre() : std::nullopt;
  if (!middle) return {};
  const double highest = kernel->traits().saturation ? HUGE_VAL : kernel->traits().highest;
  return std::pair(2 * to_double(*middle) - highest, highest);
}

std::vector<double> asymptotic_tails(Statistic statistic, const Design& design,
                                     const std::vector<double>& xs) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  const kernels::CheckedDesign checked = inference::check_design(definition, design);
  if (definition.law == nullptr) return {};
  if (const std::string refusal = inference::stand_in_refusal(definition, checked);
      !refusal.empty())
    throw LimitExceeded(refusal);
  const laws::LawPointer law = definition.law(checked);
  std::vector<double> tails(xs.size());
  std::ranges::transform(xs, tails.begin(),
                         [&law](double x) { return std::isnan(x) ? x : law->tail(x); });
  return tails;
}

}  // namespace exactrank
