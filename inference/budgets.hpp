// How much work `auto` allows each method, by what the answer is for. The unit is the operation of
// engine/runtime/cost.hpp, which takes about a nanosecond. A method that is allowed none is left
// out.
#pragma once

namespace exactrank::inference {

inline constexpr double unlimited = 1e30;

struct Budget {
  double count = 0;
  /// Where a product gives eight digits, a count gets no more than this.
  double count_beside_product = unlimited;
  double product = 0;
  double score_sums = 0;
  double frequencies = 0;
  double moments = 0;
  double long_count = 0;  ///< A count gets this much where no numerical route serves.
  double simulation = 0;
  double least_error = 0;  ///< A simulation stops at this relative error, whatever p is.
  double law = 0;
  /// Work is stopped when it, or its memory, comes to so many times its estimate.
  double overrun = 3;
  /// The frequencies get this much where p is clearly below 1e-6.
  double far_frequencies = frequencies / 10;
};

/// All the methods that one call tries share this much work.
inline constexpr double call_operations = 1.5e10;
/// A brief call takes no step that is estimated at more than this.
inline constexpr double brief_operations = 2e7;
/// An ordinary laptop has this much memory to spare.
inline constexpr double quick_bytes = 4e9;

namespace budgets {

// clang-format off
//                                       count   beside a   product  score   frequen- moments long    simula- least  law
//                                               product             sums    cies             count   tion    error
/// A test, a table or a tail is counted if that takes half a second, and else gets about ten seconds.
/// Frequencies get one: beyond that, a simulation's two digits are worth more than the wait for six.
inline constexpr Budget answer          {6e8,    unlimited, 1.2e10,  1.2e10, 1e9,     1e9,    1.2e10, 1.5e10, 0,     unlimited};
/// The rows of a table are counted together, or else each has a choice of its own.
inline constexpr Budget rows_together   {6e8};
/// A critical value stands beside a p that was counted, where it could not be.
inline constexpr Budget critical_value  {0,      0,         1.2e10,  1.2e10, 1e9,     1e9,    0,      1.5e10, 0,     unlimited};
/// An interval's depth is a side result, so each method is given up much sooner than for a p.
inline constexpr Budget interval        {1e8,    3e6,       3e9,     0,      0,       0,      0,      0,      0,     unlimited};
/// With ties, an interval takes about six tests at other shifts.
inline constexpr Budget shifted_test    {2e7,    1e6,       1e8,     0,      0,       0,      0,      0,      0,     unlimited};
/// A second test says only whether a claim stands, which is in doubt only near alpha.
inline constexpr Budget second_opinion  {2e7,    unlimited, 2e7,     0,      0,       0,      0,      1e8,    0.1,   unlimited};
/// Whether a design could reach alpha is asked of many sizes, for a fifth of a second each.
inline constexpr Budget reach           {2e8,    unlimited, 0,       0,      0,       0,      0,      2e8};

/// A scan of 20,000 outcomes, each with a design of its own and a tenth of them small, takes at most
/// a quarter of an hour on two cores. The first three are for counting a design once for all its
/// outcomes. Missing values make far fewer designs than ties do.
inline constexpr Budget scan_common     {1.2e10};
inline constexpr Budget scan_untied     {2e8,    3e6};
inline constexpr Budget scan_tied       {2e7,    3e6};
inline constexpr Budget scan_small_p    {0,      0,         5e8,     5e8,    5e8,     5e8,    5e8,    5e8,    0.1};
inline constexpr Budget scan_ordinary_p {0,      0,         5e8,     1e7,    1e7,     1e8,    0,      1.5e8,  0.2};

/// A power is summed or integrated if that takes about ten seconds, and else simulated for at most ten
/// minutes.
inline constexpr Budget power           {0,      0,         1.2e10,  0,      0,       0,      0,      6e11};
/// A simulated power has three digits, so the critical value behind it is counted only if that is quick.
inline constexpr Budget power_level     {3e8,    unlimited, 1.2e10,  1.2e10, 1e9,     1e9,    0,      1.5e10, 0,     unlimited};
/// One of a power's simulated samples may be too close to its level for shuffles to decide.
inline constexpr Budget close_call      {1e6};
inline constexpr Budget smooth_call     {.moments = 1e7};
// clang-format on

}  // namespace budgets
}  // namespace exactrank::inference
