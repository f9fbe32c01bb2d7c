// Python's objects, to and from C++. Only the stable ABI is used, so that one build serves every
// Python from 3.10 on.
#pragma once

#define Py_LIMITED_API 0x030A0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "bindings/common/calls.hpp"

namespace exactrank::bindings {

/// Python's own exception has been set, and the call must return null.
struct Raised {};

/// An owned reference.
using Object = std::unique_ptr<PyObject, decltype(&Py_DecRef)>;

/// Takes the new reference that one of Python's functions has returned.
inline Object owned(PyObject* object) {
  if (object == nullptr) throw Raised();
  return {object, Py_DecRef};
}

struct ToPython {
  Object operator()(std::monostate /*nothing*/) const { return owned(Py_BuildValue("")); }
  Object operator()(Node::Absent /*absent*/) const { return (*this)(std::monostate()); }
  Object operator()(Node::Seed seed) const {
    return owned(PyLong_FromUnsignedLongLong(seed.number));
  }
  Object operator()(bool flag) const { return owned(PyBool_FromLong(flag ? 1 : 0)); }
  Object operator()(std::int64_t number) const { return owned(PyLong_FromLongLong(number)); }
  Object operator()(double number) const { return owned(PyFloat_FromDouble(number)); }
  Object operator()(const std::string& text) const {
    return owned(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
  }
  // In hexadecimal, which Python reads at any length.
  Object operator()(const BigInt& number) const {
    return owned(PyLong_FromString(number.str(0, std::ios::hex).c_str(), nullptr, 16));
  }
  // As bytes that NumPy can take over.
  Object operator()(const Node::Numbers& numbers) const {
    return owned(PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(numbers.data()),
                                               numbers.size() * sizeof(double)));
  }
  Object operator()(const Node::List& items) const {
    Object list = owned(PyList_New(0));
    for (const Node& item : items) {
      if (PyList_Append(list.get(), std::visit(*this, item.content).get()) != 0) throw Raised();
    }
    return list;
  }
  Object operator()(const Node::Record& fields) const {
    Object dict = owned(PyDict_New());
    for (const auto& [name, item] : fields) {
      if (PyDict_SetItemString(dict.get(), name.c_str(), std::visit(*this, item.content).get()) !=
          0)
        throw Raised();
    }
    return dict;
  }
};

inline Object to_python(const Node& node) { return std::visit(ToPython(), node.content); }

/// `Item` is a number, a string, `Keywords`, or a vector of any of those.
template <class Item>
Item from_python(PyObject* object) {
  Item item{};
  if constexpr (std::is_floating_point_v<Item>) {
    item = PyFloat_AsDouble(object);
  } else if constexpr (std::is_integral_v<Item>) {
    item = static_cast<Item>(PyLong_AsLongLong(object));
  } else if constexpr (std::is_same_v<Item, std::string>) {
    Py_ssize_t size = 0;
    if (const char* text = PyUnicode_AsUTF8AndSize(object, &size)) item.assign(text, size);
  } else if constexpr (std::is_same_v<Item, Keywords>) {
    PyObject* key = nullptr;
    PyObject* value = nullptr;
    for (Py_ssize_t place = 0; PyDict_Next(object, &place, &key, &value) != 0;)
      item[from_python<std::string>(key)] = from_python<std::vector<std::string>>(value);
  } else {
    const Object list = owned(PySequence_List(object));
    for (Py_ssize_t i = 0; i < PyList_Size(list.get()); ++i)
      item.push_back(from_python<typename Item::value_type>(PyList_GetItem(list.get(), i)));
  }
  if (PyErr_Occurred() != nullptr) throw Raised();
  return item;
}

/// The argument at this place in a tuple.
template <class Item>
Item argument(PyObject* arguments, Py_ssize_t place) {
  PyObject* object = PyTuple_GetItem(arguments, place);
  if (object == nullptr) throw Raised();
  return from_python<Item>(object);
}

}  // namespace exactrank::bindings
