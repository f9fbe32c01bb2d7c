// exactrank._core: the library's calls with Python's types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "bindings/common/calls.hpp"

namespace py = pybind11;

namespace exactrank::bindings {
namespace {

using OptionTexts = decltype(Request::options);

struct ToPython {
  py::object operator()(std::monostate /*nothing*/) const { return py::none(); }
  py::object operator()(Node::Absent /*absent*/) const { return py::none(); }
  py::object operator()(Node::Seed seed) const { return py::cast(seed.number); }
  template <class Scalar>
  py::object operator()(const Scalar& scalar) const {
    return py::cast(scalar);
  }
  // In hexadecimal, which Python reads at any length.
  py::object operator()(const BigInt& number) const {
    return py::reinterpret_steal<py::object>(
        PyLong_FromString(number.str(0, std::ios::hex).c_str(), nullptr, 16));
  }
  // As bytes that NumPy can take over.
  py::object operator()(const Node::Numbers& numbers) const {
    return py::bytearray(reinterpret_cast<const char*>(numbers.data()),
                         numbers.size() * sizeof(double));
  }
  py::object operator()(const Node::List& items) const {
    py::list list;
    for (const Node& item : items) list.append(std::visit(*this, item.content));
    return std::move(list);
  }
  py::object operator()(const Node::Record& fields) const {
    py::dict dict;
    for (const auto& [name, item] : fields) dict[name.c_str()] = std::visit(*this, item.content);
    return std::move(dict);
  }
};

py::object to_python(const Node& node) { return std::visit(ToPython(), node.content); }

void run_without_gil(const std::function<void(const std::atomic<bool>&)>& work) {
  try {
    const py::gil_scoped_release released;
    run_interruptibly(work, [] {
      const py::gil_scoped_acquire held;
      return PyErr_CheckSignals() != 0;
    });
  } catch (const Cancelled&) {
    throw py::error_already_set();
  }
}

py::object call_library(const std::string& call, OptionTexts options, Groups groups,
                        std::vector<Groups> cells, std::vector<std::string> block_labels) {
  const Request request{
      std::move(options), std::move(groups), {std::move(cells), std::move(block_labels)}};
  Node result;
  run_without_gil(
      [&](const std::atomic<bool>& cancel) { result = perform(call, request, cancel); });
  return to_python(result);
}

/// `matrix` has a row of doubles for each outcome.
py::object scan_matrix(OptionTexts options, const py::buffer& matrix,
                       std::vector<std::size_t> groups, std::vector<std::size_t> blocks,
                       std::vector<std::string> block_labels) {
  const py::buffer_info view = matrix.request();
  if (view.ndim != 2 || view.format != "d" || view.shape[1] != std::ssize(groups))
    throw InvalidInput("the matrix must be of doubles, with a column for each sample");
  Request request{std::move(options),
                  {},
                  {},
                  {static_cast<std::size_t>(view.shape[0]),
                   std::move(groups),
                   std::move(blocks),
                   {},
                   std::move(block_labels)}};
  read_in_place(request.outcomes, static_cast<const double*>(view.ptr),
                view.strides[0] / view.itemsize, view.strides[1] / view.itemsize);
  Node result;
  run_without_gil(
      [&](const std::atomic<bool>& cancel) { result = perform("scan", request, cancel); });
  return to_python(result);
}

py::tuple make_distribution(OptionTexts options) {
  const Request request{std::move(options), {}, {}};
  std::optional<Distribution> null;
  Node summary;
  run_without_gil([&](const std::atomic<bool>& cancel) {
    summary = schema::record_of(null.emplace(distribution_for(request, cancel)));
  });
  return py::make_tuple(*null, to_python(summary));
}

py::tuple distribution_tail(const Distribution& null, const std::string& x, bool is_float,
                            bool upper) {
  const Rational bound = loosened(parse_rational(x), !is_float ? 0 : upper ? -1 : 1);
  const Rational tail = upper ? null.upper_tail(bound) : null.lower_tail(bound);
  return py::make_tuple(ToPython()(numerator(tail)), ToPython()(denominator(tail)));
}

}  // namespace
}  // namespace exactrank::bindings

PYBIND11_MODULE(_core, module) {
  using namespace exactrank;
  module.attr("version") = std::string(version);
  py::register_exception<LimitExceeded>(module, "LimitExceeded", PyExc_RuntimeError).doc() =
      "The work is beyond the memory limit, a day's computing or a stated size limit.";
  module.def("call", bindings::call_library);
  module.def("scan", bindings::scan_matrix);
  module.def("distribution", bindings::make_distribution);
  py::class_<Distribution>(module, "Distribution")
      .def("tail", bindings::distribution_tail)
      .def("critical", [](const Distribution& null, const std::string& alpha) {
        return bindings::to_python(schema::record_of(null.critical(parse_rational(alpha))));
      });
}
