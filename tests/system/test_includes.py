"""Each file includes the headers of the names that it uses, or its own header does."""

import re
import subprocess

from conftest import ROOT

STANDARD = {
    "algorithm": "min max minmax clamp sort stable_sort find find_if find_if_not count count_if"
                 " copy copy_n fill fill_n transform reverse rotate equal mismatch all_of "
                 "any_of none_of for_each lower_bound upper_bound equal_range partition_point "
                 "stable_partition next_permutation unique remove replace max_element "
                 "min_element minmax_element nth_element merge inplace_merge is_sorted "
                 "adjacent_find binary_search reverse_copy generate shuffle partial_sort "
                 "includes",
    "array": "array to_array",
    "atomic": "atomic",
    "bit": "bit_cast bit_width bit_ceil bit_floor popcount countr_zero countr_one countl_zero "
           "rotl has_single_bit",
    "charconv": "to_chars from_chars",
    "chrono": "chrono",
    "cmath": "sqrt exp exp2 expm1 log log2 log10 log1p pow floor ceil round llround lround "
             "isfinite isinf isnan fmin fmax sin cos tanh erfc lgamma ldexp frexp hypot cbrt "
             "fmod copysign nextafter",
    "compare": "strong_ordering partial_ordering",
    "complex": "complex",
    "condition_variable": "condition_variable",
    "cstdint": "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t uintmax_t",
    "cstdlib": "getenv atoi strtod",
    "cstring": "memcpy memset memcmp strlen",
    "deque": "deque",
    "exception": "exception_ptr",
    "filesystem": "filesystem",
    "fstream": "ifstream ofstream fstream",
    "functional": "function plus greater less not_equal_to cref",
    "future": "future promise async packaged_task",
    "initializer_list": "initializer_list",
    "iostream": "cout cerr cin",
    "iterator": "back_inserter istream_iterator istreambuf_iterator",
    "limits": "numeric_limits",
    "locale": "locale",
    "map": "map",
    "memory": "unique_ptr shared_ptr make_unique make_shared",
    "mutex": "mutex lock_guard unique_lock",
    "numbers": "numbers",
    "numeric": "accumulate reduce iota gcd lcm inner_product partial_sum transform_reduce",
    "optional": "optional nullopt",
    "random": "mt19937 mt19937_64",
    "ranges": "views",
    "set": "set",
    "span": "span",
    "sstream": "ostringstream istringstream stringstream",
    "stdexcept": "logic_error runtime_error invalid_argument",
    "string": "string to_string",
    "string_view": "string_view",
    "system_error": "system_error error_code errc",
    "thread": "thread this_thread",
    "tuple": "tuple tie",
    "unordered_map": "unordered_map",
    "unordered_set": "unordered_set",
    "utility": "pair exchange as_const forward",
    "variant": "variant visit monostate",
    "vector": "vector",
}
USES = {
    **{header: rf"std::(ranges::)?({'|'.join(names.split())})\b"
       for header, names in STANDARD.items()},
    "cmath": rf"HUGE_VAL|std::({'|'.join(STANDARD['cmath'].split())})\b",
    "cerrno": r"\berrno\b",
    "climits": r"\bINT_M(AX|IN)\b",
    "fmt/format.h": r"fmt::format",
    "fmt/ranges.h": r"fmt::join",
}


def missing_headers(path):
    text = path.read_text()
    own = path.with_suffix(".hpp")
    both = text + (own.read_text() if own.exists() else "")
    included = re.findall(r"^#include <(.+)>", both, re.M)
    return [header for header, use in USES.items()
            if header not in included and re.search(use, re.sub("//.*", "", text))]


def sources():
    names = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard", "*.[ch]pp"],
                                    cwd=ROOT, text=True)
    return [ROOT / name for name in names.split()]


def test_no_file_leans_on_what_another_happens_to_include():
    missing = {str(path): missing_headers(path) for path in sources()}
    assert len(missing) > 300
    assert {path: headers for path, headers in missing.items() if headers} == {}
