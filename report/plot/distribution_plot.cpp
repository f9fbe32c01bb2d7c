// Bars have areas equal to their probabilities, so that the continuous law's density can be laid
// over them. A bar covers whole attainable values and never straddles a critical value.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "report/phrases.hpp"
#include "report/plot/svg.hpp"
#include "report/results.hpp"

namespace exactrank::report {
namespace {

constexpr double plot_top = 100;
constexpr double plot_bottom = 380;

struct Bar {
  double left;
  double right;
  double probability;
  bool rejects;

  [[nodiscard]] double density() const { return probability / (right - left); }
};

bool in_rejection_region(const DistributionPlot& plot, double value) {
  return (plot.upper && value >= plot.upper->value) || (plot.lower && value <= plot.lower->value);
}

/// An infinite value is drawn just beyond the finite ones.
double drawn_value(const Distribution& null, std::size_t i) {
  const double value = null.value(i).to_double();
  if (std::isfinite(value)) return value;
  const double nearest = null.size() == 1 ? 0 : null.value(value < 0 ? i + 1 : i - 1).to_double();
  return std::copysign(1 + (std::isinf(nearest) ? 0 : 1.1 * std::abs(nearest)), value);
}

/// From the 0.05% point to the 99.95% point, widened to take in what is marked.
Scale value_scale(const DistributionPlot& plot) {
  std::vector<double> marks;
  if (const Distribution* null = plot.null) {
    const auto first_rarer = [null](const Rational& p) {
      const auto critical = null->critical(p);
      return critical ? critical->value : null->value(null->size() - 1).to_double();
    };
    marks = {null->tail(std::min<std::size_t>(1, null->size() - 1)).p < 0.9995
                 ? null->value(0).to_double()
                 : first_rarer({1999, 2000}),
             first_rarer({1, 2000})};
  } else {
    for (const TableRow& row :
         table(plot.info.statistic, {{plot.design}, {{1999, 2000}, {1, 2000}}},
               {.method = Method::asymptotic})) {
      marks.push_back(row.critical ? row.critical->value : plot.observed.value_or(0));
    }
  }
  for (const auto& critical : {plot.upper, plot.lower}) {
    if (critical) marks.push_back(critical->value);
  }
  for (double& mark : marks) {
    if (std::isinf(mark))
      mark =
          plot.null == nullptr ? 0 : drawn_value(*plot.null, mark < 0 ? 0 : plot.null->size() - 1);
  }
  const auto [least, most] = std::ranges::minmax(marks);
  if (plot.observed)
    marks.push_back(std::clamp(*plot.observed, 2 * least - most, 2 * most - least));
  const auto [low, high] = std::ranges::minmax(marks);
  const double margin = high > low ? (high - low) * 0.04 : 1;
  return {low - margin, high + margin, 70, Svg::width - 25};
}

std::vector<Bar> counted_bars(const DistributionPlot& plot, const Scale& x) {
  const Distribution& null = *plot.null;
  const double narrowest =
      (x.high - x.low) / std::clamp(static_cast<double>(null.size()) / 3, 30.0, 60.0);
  std::vector<Bar> bars;
  double value = drawn_value(null, 0);
  double left = null.size() == 1 ? value - 0.1 : value - (drawn_value(null, 1) - value) / 2;
  for (std::size_t i = 0; i < null.size(); ++i) {
    const double next = i + 1 < null.size() ? drawn_value(null, i + 1) : value + 2 * (value - left);
    const double right = (value + next) / 2;
    const bool rejects = in_rejection_region(plot, null.value(i).to_double());
    if (bars.empty() || bars.back().rejects != rejects ||
        bars.back().right - bars.back().left >= narrowest) {
      const std::size_t count =
          bars.size();  // a sliver left at a critical value joins the bar before
      if (count > 1 && bars.back().right - bars.back().left < narrowest &&
          bars[count - 2].rejects == bars.back().rejects) {
        bars[count - 2].right = bars.back().right;
        bars[count - 2].probability += bars.back().probability;
        bars.pop_back();
      }
      bars.push_back({left, right, 0, rejects});
    }
    bars.back().right = right;
    bars.back().probability += to_double(Rational((null.count(i) << 40) / null.total())) * 0x1p-40;
    left = right;
    value = next;
  }
  return bars;
}

/// Thin slices of the continuous law; none if there is no such law, or it is out of reach.
std::vector<Bar> law_slices(const DistributionPlot& plot, const Scale& x) {
  constexpr int slices = 240;
  std::vector<double> edges;
  for (int i = 0; i <= slices; ++i) edges.push_back(std::lerp(x.low, x.high, 1.0 * i / slices));
  std::vector<double> tails;
  try {
    tails = asymptotic_tails(plot.info.statistic, plot.design, edges);
  } catch (const LimitExceeded&) {
    return {};
  }
  std::vector<Bar> bars;
  for (std::size_t i = 1; i < tails.size(); ++i) {
    if (tails[i - 1] == 1 && tails[i] < 0.9999) continue;  // the law begins inside this slice
    bars.push_back({edges[i - 1], edges[i], tails[i - 1] - tails[i],
                    in_rejection_region(plot, (edges[i - 1] + edges[i]) / 2)});
  }
  std::erase_if(bars, [](const Bar& bar) { return bar.probability <= 0; });
  return bars;
}

void draw_legend(Svg& svg, const DistributionPlot& plot, bool with_curve) {
  double x = 70;
  const auto entry = [&](std::string_view fill, double height, const std::string& words) {
    svg.box(x, 68 - height / 2, x + 14, 68 + height / 2, fill);
    svg.text(x + 19, 72, words, "start", colour::ink, 12);
    x += 45 + 6.3 * static_cast<double>(words.size());
  };
  entry(colour::calm, 12,
        plot.null == nullptr ? "continuous law"
                             : fmt::format("{} distribution", name_of(plot.null->method())));
  if (const auto& critical = plot.upper ? plot.upper : plot.lower) {
    entry(colour::alert, 12, fmt::format("rejection region, level {:.4g}", critical->p));
  }
  if (with_curve) entry(colour::curve, 2, "large-sample approximation");
}

}  // namespace

std::string distribution_plot(const DistributionPlot& plot) {
  const Scale x = value_scale(plot);
  const std::vector<Bar> slices = law_slices(plot, x);
  const std::vector<Bar> bars = plot.null == nullptr ? slices : counted_bars(plot, x);
  double tallest = 1e-300;
  for (const Bar& bar : bars) tallest = std::max(tallest, bar.density());
  const Scale y{0, 1.15 * tallest, plot_bottom, plot_top};

  Svg svg(plot_bottom + 55,
          fmt::format("{}: null distribution of {}", plot.info.title, plot.info.symbol),
          fmt::format("{}alpha = {}",
                      plot.names_design ? design_phrase(plot.info, plot.design) + "; " : "",
                      alpha_text(plot.alpha)));
  const double gap = plot.null == nullptr ? -0.3 : 0.4;
  for (const Bar& bar : bars) {
    const double left = std::max(x(bar.left), x.from) + gap;
    const double right = std::min(x(bar.right), x.to) - gap;
    if (left < right)
      svg.box(left, y(bar.density()), right, plot_bottom,
              bar.rejects ? colour::alert : colour::calm);
  }
  Svg::Points curve;
  for (const Bar& slice : slices) {
    if (slice.density() <= y.high)
      curve.emplace_back(x((slice.left + slice.right) / 2), y(slice.density()));
  }
  svg.line(curve, colour::curve, 2);
  draw_legend(svg, plot, plot.null != nullptr && !curve.empty());

  svg.axis(x, plot_bottom, plot.info.symbol);
  svg.text(x.from - 8, plot_top - 6, "density", "end", colour::faint, 12);
  for (const double tick : y.ticks()) {
    if (y(tick) > plot_top + 8)
      svg.text(x.from - 8, y(tick) + 4, fmt::format("{:.3g}", tick), "end", colour::faint, 12);
  }
  if (plot.observed) {
    const double at = std::clamp(x(*plot.observed), x.from, x.to);
    const bool rightwards = at < Svg::width * 0.7;
    svg.line({{at, plot_top - 10}, {at, plot_bottom}}, colour::ink, 1.5, true);
    svg.text(at + (rightwards ? 6 : -6), plot_top,
             fmt::format("observed {}{}", rounded_number(*plot.observed),
                         at == x(*plot.observed) ? "" : " (off the scale)"),
             rightwards ? "start" : "end");
  }
  return svg.finish();
}

}  // namespace exactrank::report
