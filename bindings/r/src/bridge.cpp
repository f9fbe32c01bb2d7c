// The library's calls with R's types. R leaves by long jumps, which would skip destructors, so
// errors go back as values for the R code to raise, and R's own jumps wait until the work has
// ended.
#include "bindings/common/calls.hpp"
#include "io/labels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <csetjmp>
#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

namespace exactrank::bindings {
namespace {

struct ToR {
  SEXP operator()(std::monostate /*nothing*/) const { return Rf_ScalarLogical(NA_LOGICAL); }
  SEXP operator()(Node::Absent /*absent*/) const { return (*this)(std::monostate()); }
  SEXP operator()(Node::Seed seed) const { return (*this)(std::to_string(seed.number)); }
  SEXP operator()(bool flag) const { return Rf_ScalarLogical(flag ? 1 : 0); }
  SEXP operator()(std::int64_t number) const { return Rf_ScalarReal(static_cast<double>(number)); }
  SEXP operator()(double number) const { return Rf_ScalarReal(number); }
  SEXP operator()(const std::string& text) const {
    return Rf_ScalarString(Rf_mkCharCE(text.c_str(), CE_UTF8));
  }
  SEXP operator()(const BigInt& number) const { return (*this)(number.str()); }
  SEXP operator()(const Node::Numbers& numbers) const {
    SEXP vector = Rf_allocVector(REALSXP, std::ssize(numbers));
    std::ranges::transform(numbers, REAL(vector),
                           [](double x) { return std::isnan(x) ? NA_REAL : x; });
    return vector;
  }
  SEXP operator()(const Node::List& items) const {
    SEXP list = PROTECT(Rf_allocVector(VECSXP, std::ssize(items)));
    for (R_xlen_t i = 0; i < std::ssize(items); ++i)
      SET_VECTOR_ELT(list, i, std::visit(*this, items[i].content));
    UNPROTECT(1);
    return list;
  }
  SEXP operator()(const Node::Record& fields) const {
    SEXP list = PROTECT(Rf_allocVector(VECSXP, std::ssize(fields)));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, std::ssize(fields)));
    for (R_xlen_t i = 0; i < std::ssize(fields); ++i) {
      SET_STRING_ELT(names, i, Rf_mkChar(fields[i].first.c_str()));
      SET_VECTOR_ELT(list, i, std::visit(*this, fields[i].second.content));
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(2);
    return list;
  }
};

std::vector<std::string> strings_from(SEXP vector) {
  if (Rf_xlength(vector) > 0 && TYPEOF(vector) != STRSXP)
    throw InvalidInput("a label or option is not text");
  std::vector<std::string> strings(Rf_xlength(vector));
  for (R_xlen_t i = 0; i < std::ssize(strings); ++i)
    strings[i] = Rf_translateCharUTF8(STRING_ELT(vector, i));
  return strings;
}

std::span<const double> doubles_in(SEXP vector) {
  if (Rf_xlength(vector) == 0) return {};
  if (TYPEOF(vector) != REALSXP) throw InvalidInput("the observations must be numbers");
  return {REAL(vector), static_cast<std::size_t>(Rf_xlength(vector))};
}

std::span<const int> integers_in(SEXP vector) {
  if (Rf_xlength(vector) == 0) return {};
  if (TYPEOF(vector) != INTSXP) throw InvalidInput("labels, counts and indices must be integers");
  return {INTEGER(vector), static_cast<std::size_t>(Rf_xlength(vector))};
}

/// Returns a list's item of this name, or NULL.
SEXP item_of(SEXP list, const std::string& name) {
  const std::vector<std::string> names = strings_from(Rf_getAttrib(list, R_NamesSymbol));
  const auto found = std::ranges::find(names, name);
  return found == names.end() || TYPEOF(list) != VECSXP ? R_NilValue
                                                        : VECTOR_ELT(list, found - names.begin());
}

/// R's codes count from 1, and NA is negative.
Labels labels_from(SEXP factor) {
  Labels labels{strings_from(Rf_getAttrib(factor, R_LevelsSymbol))};
  for (const int code : integers_in(factor))
    labels.of_row.push_back(code < 1 ? io::no_label : code - 1);
  return labels;
}

Study study_from(SEXP data) {
  const auto copy = []<class Item>(auto items, std::vector<Item>& column) {
    column.assign(items.begin(), items.end());
  };
  Study study{.group = labels_from(item_of(data, "groups")),
              .block = labels_from(item_of(data, "blocks")),
              .cluster = labels_from(item_of(data, "clusters"))};
  copy(doubles_in(item_of(data, "values")), study.outcome);
  copy(doubles_in(item_of(data, "covariate")), study.covariate);
  copy(integers_in(item_of(data, "counts")), study.count);
  copy(integers_in(item_of(data, "censored")), study.censored);
  for (const std::string& name : strings_from(item_of(data, "covariate_name")))
    study.covariate_name = name;
  return study;
}

/// A `matrix` has a row for each outcome if `by_rows` is true, and else a column. A sparse one is
/// its `stored` values, each one's sample from 0, and where each outcome's values start.
Outcomes outcomes_from(SEXP data, std::size_t samples) {
  Outcomes outcomes;
  if (const std::span starts = doubles_in(item_of(data, "starts")); !starts.empty()) {
    outcomes.count = starts.size() - 1;
    read_sparse(outcomes, doubles_in(item_of(data, "stored")),
                integers_in(item_of(data, "samples")), starts, samples);
    return outcomes;
  }
  SEXP matrix = item_of(data, "matrix");
  if (Rf_isMatrix(matrix) == FALSE) throw InvalidInput("the outcomes must be a matrix");
  const bool by_rows = Rf_asLogical(item_of(data, "by_rows")) != 0;
  const int rows = Rf_nrows(matrix);
  if (std::cmp_not_equal(by_rows ? Rf_ncols(matrix) : rows, samples))
    throw InvalidInput("the values and their labels differ in length");
  outcomes.count = by_rows ? rows : Rf_ncols(matrix);
  read_in_place(outcomes, doubles_in(matrix).data(), by_rows ? 1 : rows, by_rows ? rows : 1);
  return outcomes;
}

/// `data` is a list of the study's columns, by name. For a scan it holds the matrix too.
api::Request request_from(SEXP command, SEXP options, SEXP data) {
  Keywords keywords;
  const std::vector<std::string> names = strings_from(Rf_getAttrib(options, R_NamesSymbol));
  for (R_xlen_t i = 0; i < std::ssize(names); ++i)
    keywords[names[i]] = strings_from(VECTOR_ELT(options, i));
  api::Request request = request_for(strings_from(command).at(0), keywords);
  request.study = study_from(data);
  if (request.command == "scan") request.outcomes = outcomes_from(data, request.study.rows());
  return request;
}

/// Lets R act on Ctrl-C or a time limit. True if it then tried to leave, which `exit` can resume.
bool r_is_leaving(SEXP exit) {
  std::jmp_buf back;
  if (setjmp(back) != 0) return true;
  const auto check = [](void* /*unused*/) {
    R_CheckUserInterrupt();
    return R_NilValue;
  };
  const auto come_back = [](void* place, Rboolean leaving) {
    if (leaving == TRUE) std::longjmp(*static_cast<std::jmp_buf*>(place), 1);
  };
  R_UnwindProtect(check, nullptr, come_back, &back, exit);
  return false;
}

/// Null if R is leaving.
SEXP reply_to(SEXP name, SEXP options, SEXP data, SEXP exit) {
  std::string status = "done";
  Response response;
  try {
    response = respond(request_from(name, options, data), {" = ", "TRUE", "c(", ")"},
                       [exit] { return r_is_leaving(exit); });
  } catch (const Cancelled&) {
    return nullptr;
  } catch (const std::exception& error) {
    status = dynamic_cast<const LimitExceeded*>(&error) != nullptr ? "exactrank_limit_error"
                                                                   : "exactrank_error";
    response.result = {std::string(error.what())};
  }
  Node::Record reply{{"status", {status}}, {"printed", {response.printed}}};
  reply.emplace_back("result", std::move(response.result));
  return ToR()(reply);
}

SEXP call_from_r(SEXP name, SEXP options, SEXP data) {
  SEXP exit = PROTECT(R_MakeUnwindCont());
  SEXP reply = reply_to(name, options, data, exit);
  if (reply == nullptr) R_ContinueUnwind(exit);
  UNPROTECT(1);
  return reply;
}

}  // namespace
}  // namespace exactrank::bindings

extern "C" void R_init_exactrank(DllInfo* library) {  // NOLINT(readability-identifier-naming)
  const std::array<R_CallMethodDef, 2> methods{
      {{"exactrank_call", reinterpret_cast<DL_FUNC>(exactrank::bindings::call_from_r), 3},
       {nullptr, nullptr, 0}}};
  R_registerRoutines(library, nullptr, methods.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
