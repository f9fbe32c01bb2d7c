// exactrank._core: the library's calls with Python's types. _core.pyi lists their arguments.
#include "bindings/python/objects.hpp"

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <thread>
#include <vector>

namespace exactrank::bindings {
namespace {

using Texts = std::vector<std::string>;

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
    throw Raised();
  }
  if (!response.printed.empty() &&
      PyFile_WriteObject(ToPython()(response.printed).get(), PySys_GetObject("stdout"), 1) != 0)
    throw Raised();
  return response;
}

/// Takes the columns as _data.py lists them. A missing label's place is −1, which is
/// `io::no_label`.
Study study_from(PyObject* columns) {
  if (columns == nullptr) throw Raised();
  if (PyTuple_Size(columns) == 0) return {};
  using Places = std::vector<std::uint32_t>;
  return {argument<std::vector<double>>(columns, 0),
          {argument<Texts>(columns, 1), argument<Places>(columns, 2)},
          {argument<Texts>(columns, 3), argument<Places>(columns, 4)},
          argument<std::vector<double>>(columns, 5),
          argument<std::vector<int>>(columns, 6),
          argument<std::vector<bool>>(columns, 7),
          "y",
          argument<std::string>(columns, 8),
          false,
          {argument<Texts>(columns, 9), argument<Places>(columns, 10)}};
}

Object call_library(PyObject* arguments) {
  api::Request request =
      request_for(argument<std::string>(arguments, 0), argument<Keywords>(arguments, 1));
  request.study = study_from(PyTuple_GetItem(arguments, 2));
  return to_python(respond_without_gil(std::move(request)).result);
}

// Python 3.10's stable ABI has no buffers, so the matrix comes as its address, rows and strides.
// A sparse one has the addresses of its samples and starts in place of the strides, and its length.
Object scan_matrix(PyObject* arguments) {
  const auto layout = argument<std::vector<std::intptr_t>>(arguments, 1);
  api::Request request = request_for("scan", argument<Keywords>(arguments, 0));
  request.study = study_from(PyTuple_GetItem(arguments, 2));
  request.outcomes.count = static_cast<std::size_t>(layout.at(1));
  // NOLINTBEGIN(*-no-int-to-ptr)
  const auto* matrix = reinterpret_cast<const double*>(layout[0]);
  if (layout.size() == 4) {
    read_in_place(request.outcomes, matrix, layout[2], layout[3]);
  } else {
    const auto stored = static_cast<std::size_t>(layout.at(4));
    read_sparse(request.outcomes, {matrix, stored},
                {reinterpret_cast<const int*>(layout[2]), stored},
                {reinterpret_cast<const double*>(layout[3]), request.outcomes.count + 1},
                request.study.rows());
  }
  // NOLINTEND(*-no-int-to-ptr)
  return to_python(respond_without_gil(std::move(request)).result);
}

Object make_distribution(PyObject* arguments) {
  const Response response =
      respond_without_gil(request_for("dist", argument<Keywords>(arguments, 0)));
  const Object capsule = owned(
      PyCapsule_New(new Distribution(response.distribution.value()), nullptr, [](PyObject* own) {
        delete static_cast<Distribution*>(PyCapsule_GetPointer(own, nullptr));
      }));
  return owned(PyTuple_Pack(2, capsule.get(), to_python(response.result).get()));
}

const Distribution& distribution_in(PyObject* arguments) {
  const void* held = PyCapsule_GetPointer(PyTuple_GetItem(arguments, 0), nullptr);
  if (held == nullptr) throw Raised();
  return *static_cast<const Distribution*>(held);
}

Object distribution_tail(PyObject* arguments) {
  const Distribution& null = distribution_in(arguments);
  const bool upper = argument<bool>(arguments, 3);
  const Rational bound = api::loosened(parse_rational(argument<std::string>(arguments, 1)),
                                       !argument<bool>(arguments, 2) ? 0
                                       : upper                       ? -1
                                                                     : 1);
  const Rational tail = upper ? null.upper_tail(bound) : null.lower_tail(bound);
  return ToPython()(Node::List{{BigInt(numerator(tail))}, {BigInt(denominator(tail))}});
}

Object distribution_critical(PyObject* arguments) {
  return to_python(schema::record_of(
      distribution_in(arguments).critical(parse_rational(argument<std::string>(arguments, 1)))));
}

/// Turns the exceptions of C++ into Python's.
template <Object (*Function)(PyObject*)>
PyObject* guarded(PyObject* module, PyObject* arguments) {
  try {
    return Function(arguments).release();
  } catch (const Raised&) {
    return nullptr;
  } catch (const LimitExceeded& error) {
    PyErr_SetString(PyDict_GetItemString(PyModule_GetDict(module), "LimitExceeded"), error.what());
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(dynamic_cast<const InvalidInput*>(&error) != nullptr ? PyExc_ValueError
                                                                         : PyExc_RuntimeError,
                    error.what());
  }
  return nullptr;
}

}  // namespace
}  // namespace exactrank::bindings

PyMODINIT_FUNC PyInit__core() {  // NOLINT(*-identifier-naming, *-reserved-identifier)
  using namespace exactrank::bindings;
  static std::array<PyMethodDef, 6> functions{
      {{"call", guarded<call_library>, METH_VARARGS, nullptr},
       {"scan", guarded<scan_matrix>, METH_VARARGS, nullptr},
       {"distribution", guarded<make_distribution>, METH_VARARGS, nullptr},
       {"tail", guarded<distribution_tail>, METH_VARARGS, nullptr},
       {"critical", guarded<distribution_critical>, METH_VARARGS, nullptr},
       {}}};
  static PyModuleDef definition{PyModuleDef_HEAD_INIT,
                                "exactrank._core",
                                nullptr,
                                -1,
                                functions.data(),
                                nullptr,
                                nullptr,
                                nullptr,
                                nullptr};
  Object module(PyModule_Create(&definition), Py_DecRef);
  const Object limit(
      PyErr_NewExceptionWithDoc(
          "exactrank._core.LimitExceeded",
          "The work is beyond the memory limit, a day's computing or a stated size limit.",
          PyExc_RuntimeError, nullptr),
      Py_DecRef);
  const bool complete = module && limit &&
                        PyModule_AddObjectRef(module.get(), "LimitExceeded", limit.get()) == 0 &&
                        PyModule_AddStringConstant(module.get(), "version",
                                                   std::string(exactrank::version).c_str()) == 0;
  return complete ? module.release() : nullptr;
}
