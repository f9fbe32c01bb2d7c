// exactrank._core: the library's calls with Python's types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <string>
#include <thread>
#include <variant>
#include <vector>

#include "bindings/common/calls.hpp"

namespace py = pybind11;

namespace exactrank::bindings {
namespace {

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

/// Lets Python's other threads run. Only the thread that made it may use it.
class ReleasedInterpreter {
 public:
  ReleasedInterpreter() : state_(PyEval_SaveThread()) {}
  ReleasedInterpreter(const ReleasedInterpreter&) = delete;
  ReleasedInterpreter& operator=(const ReleasedInterpreter&) = delete;
  ~ReleasedInterpreter() { take_back(); }

  /// Runs the handlers of signals, and returns whether one raised an exception.
  bool has_signal() {
    take_back();
    const bool raised = PyErr_CheckSignals() != 0;
    state_ = PyEval_SaveThread();
    return raised;
  }

 private:
  /// An interpreter that is exiting ends a daemon thread here, by unwinding its stack, which would
  /// abort the process. The thread waits for the exit instead, as it does from Python 3.14 on.
  [[gnu::noinline]] void take_back() {
    struct Guard {
      bool returned = false;
      ~Guard() {
        while (!returned)
          std::this_thread::sleep_for(std::chrono::hours(1));  // NOLINT(*-infinite-loop)
      }
    } guard;
    PyEval_RestoreThread(state_);
    guard.returned = true;
  }

  PyThreadState* state_;
};

Response respond_without_gil(api::Request request) {
  Response response;
  try {
    ReleasedInterpreter released;
    response = respond(std::move(request), {"=", "True", "[", "]"},
                       [&released] { return released.has_signal(); });
  } catch (const Cancelled&) {
    throw py::error_already_set();
  }
  if (!response.printed.empty()) py::print(response.printed, py::arg("end") = "");
  return response;
}

py::object call_library(std::string command, const Keywords& keywords, Groups groups,
                        std::vector<Groups> cells, std::vector<std::string> block_labels) {
  api::Request request = request_for(std::move(command), keywords);
  request.groups = std::move(groups);
  request.blocks = {std::move(cells), std::move(block_labels)};
  return to_python(respond_without_gil(std::move(request)).result);
}

/// `matrix` has a row of doubles for each outcome.
py::object scan_matrix(const Keywords& keywords, const py::buffer& matrix,
                       std::vector<std::size_t> groups, std::vector<std::size_t> blocks,
                       std::vector<std::string> block_labels) {
  const py::buffer_info view = matrix.request();
  if (view.ndim != 2 || view.format != "d" || view.shape[1] != std::ssize(groups))
    throw InvalidInput("the matrix must be of doubles, with a column for each sample");
  api::Request request = request_for("scan", keywords);
  request.outcomes = {static_cast<std::size_t>(view.shape[0]),
                      std::move(groups),
                      std::move(blocks),
                      {},
                      std::move(block_labels)};
  read_in_place(request.outcomes, static_cast<const double*>(view.ptr),
                view.strides[0] / view.itemsize, view.strides[1] / view.itemsize);
  return to_python(respond_without_gil(std::move(request)).result);
}

py::tuple make_distribution(const Keywords& keywords) {
  const Response response = respond_without_gil(request_for("dist", keywords));
  return py::make_tuple(*response.distribution, to_python(response.result));
}

py::tuple distribution_tail(const Distribution& null, const std::string& x, bool is_float,
                            bool upper) {
  const Rational bound = api::loosened(parse_rational(x), !is_float ? 0 : upper ? -1 : 1);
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
