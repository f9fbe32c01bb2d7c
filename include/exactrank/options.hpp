// How a call does its work. There are no global settings.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank {

class Cache;
class Cluster;

enum class Method {
  automatic,  ///< This takes the first that is quick of exact, numerical, Monte Carlo, asymptotic.
  exact,
  monte_carlo,
  asymptotic,
  normal_theory,
  numerical,
};

std::string_view name_of(Method method);
Method method_named(std::string_view name);
/// All but `automatic`.
std::vector<Method> methods();

/// The names that `Options::algorithm` takes besides "auto".
std::vector<std::string_view> algorithms();

inline constexpr std::uint64_t default_draws = 100'000;

struct Options {
  /// If empty: `automatic` for `test` and `estimate`, and `exact` elsewhere.
  std::optional<Method> method{};
  std::string algorithm = "auto";

  int threads = 0;           ///< 0: all that the process may use
  std::uint64_t memory = 0;  ///< bytes; 0: three quarters of the machine's or container's

  std::uint64_t seed = 1;
  /// A simulation makes this many shuffles. If neither this nor a `precision` is given, the method
  /// `monte_carlo` makes `default_draws`, and `automatic` simulates to a precision that depends on
  /// p.
  std::optional<std::uint64_t> draws{};
  /// Gets the fraction done, a few times a second, on any thread but never on two at once.
  std::function<void(double)> progress{};
  /// Set it to true, from any thread, and the call throws `Cancelled`.
  const std::atomic<bool>* cancel = nullptr;

  /// A directory in which exact work is saved, and from which the same call goes on.
  std::string checkpoint{};
  double checkpoint_seconds = 60;

  Cluster* cluster = nullptr;

  /// A simulation goes on until its 99% interval is within this share of p, however small p is.
  std::optional<double> precision{};
  /// Count everything again by another exact algorithm. If the two differ, the call throws
  /// `std::logic_error`; if they agree, a note names them.
  bool verify = false;

  Cache* cache = nullptr;
};

/// What a call would do. Nothing is counted to find this out.
struct Plan {
  Method method = Method::exact;
  std::string algorithm{};
  double operations = 0;
  double seconds = 0;
  double bytes = 0;
};

}  // namespace exactrank
