// The library's calls with R's types. R leaves by long jumps, which would skip destructors, so
// errors go back as values for the R code to raise, and R's own jumps wait until the work has
// ended.
#include "bindings/common/calls.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <csetjmp>
#include <cstdint>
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

/// Returns R's codes, which count from 1, as places from 0. There must be `count` of them.
std::vector<std::size_t> places_from(SEXP codes, R_xlen_t count) {
  if (TYPEOF(codes) != INTSXP || Rf_xlength(codes) != count)
    throw InvalidInput("the values and their labels differ in length");
  std::vector<std::size_t> places(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    if (INTEGER(codes)[i] < 1) throw InvalidInput("a value has no label");  // NA is negative.
    places[i] = INTEGER(codes)[i] - 1;
  }
  return places;
}

/// Checks what the R code passes: a list of `length` items, of which the first holds the values.
void check_data(SEXP data, R_xlen_t length) {
  if (TYPEOF(data) != VECSXP || Rf_xlength(data) != length ||
      TYPEOF(VECTOR_ELT(data, 0)) != REALSXP)
    throw InvalidInput("the observations must be numbers, with their groups and blocks");
}

/// `data` holds the stored values, the samples' groups and blocks, the blocks' labels, each value's
/// sample from 0, and where each outcome's values start.
Outcomes sparse_outcomes_from(SEXP data) {
  check_data(data, 6);
  SEXP samples = VECTOR_ELT(data, 4);
  SEXP starts = VECTOR_ELT(data, 5);
  if (TYPEOF(samples) != INTSXP || TYPEOF(starts) != REALSXP || Rf_xlength(starts) == 0)
    throw InvalidInput("a sparse matrix needs its indices");
  const R_xlen_t count = Rf_xlength(VECTOR_ELT(data, 1));
  SEXP blocks = VECTOR_ELT(data, 2);
  const auto size = [](SEXP vector) { return static_cast<std::size_t>(Rf_xlength(vector)); };
  Outcomes outcomes{size(starts) - 1,
                    places_from(VECTOR_ELT(data, 1), count),
                    places_from(blocks, size(blocks) == 0 ? 0 : count),
                    {},
                    strings_from(VECTOR_ELT(data, 3))};
  read_sparse(outcomes, {REAL(VECTOR_ELT(data, 0)), size(VECTOR_ELT(data, 0))},
              {INTEGER(samples), size(samples)}, {REAL(starts), size(starts)});
  return outcomes;
}

/// `data` holds the matrix, each sample's group and block, the blocks' labels, and whether a row is
/// an outcome.
Outcomes outcomes_from(SEXP data) {
  if (Rf_xlength(data) == 6) return sparse_outcomes_from(data);
  check_data(data, 5);
  SEXP matrix = VECTOR_ELT(data, 0);
  if (Rf_isMatrix(matrix) == FALSE) throw InvalidInput("the outcomes must be a matrix");
  const bool by_rows = Rf_asLogical(VECTOR_ELT(data, 4)) != 0;
  const int rows = Rf_nrows(matrix);
  const int samples = by_rows ? Rf_ncols(matrix) : rows;
  SEXP blocks = VECTOR_ELT(data, 2);
  Outcomes outcomes{static_cast<std::size_t>(by_rows ? rows : Rf_ncols(matrix)),
                    places_from(VECTOR_ELT(data, 1), samples),
                    places_from(blocks, Rf_xlength(blocks) == 0 ? 0 : samples),
                    {},
                    strings_from(VECTOR_ELT(data, 3))};
  read_in_place(outcomes, REAL(matrix), by_rows ? 1 : rows, by_rows ? rows : 1);
  return outcomes;
}

/// But for a scan, `data` is empty, or holds the values, each one's group and block from 1, and the
/// blocks' labels.
api::Request request_from(SEXP command, SEXP options, SEXP data) {
  Keywords keywords;
  const std::vector<std::string> names = strings_from(Rf_getAttrib(options, R_NamesSymbol));
  for (R_xlen_t i = 0; i < std::ssize(names); ++i)
    keywords[names[i]] = strings_from(VECTOR_ELT(options, i));
  api::Request request = request_for(strings_from(command).at(0), keywords);
  if (request.command == "scan") request.outcomes = outcomes_from(data);
  if (request.command == "scan" || Rf_xlength(data) == 0) return request;

  check_data(data, 4);
  request.groups.resize(keywords["labels"].size());
  request.blocks.labels = strings_from(VECTOR_ELT(data, 3));
  request.blocks.cells.assign(request.blocks.labels.size(), request.groups);
  const R_xlen_t count = Rf_xlength(VECTOR_ELT(data, 0));
  const std::vector<std::size_t> groups = places_from(VECTOR_ELT(data, 1), count);
  const std::vector<std::size_t> blocks =
      places_from(VECTOR_ELT(data, 2), request.blocks.cells.empty() ? 0 : count);
  for (R_xlen_t i = 0; i < count; ++i) {
    Groups& block = blocks.empty() ? request.groups : request.blocks.cells.at(blocks[i]);
    block.at(groups[i]).push_back(REAL(VECTOR_ELT(data, 0))[i]);
  }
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
