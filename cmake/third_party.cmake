# For the released products: every library is built from the sources in EXACTRANK_THIRD_PARTY, and linked in.
enable_language(C)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(EXACTRANK_INSTALL OFF)
set(gathered ${EXACTRANK_THIRD_PARTY})

add_library(Boost::headers INTERFACE IMPORTED)
target_include_directories(Boost::headers INTERFACE ${gathered}/headers)
# Boost 1.74 uses what newer standard libraries have dropped.
target_compile_definitions(Boost::headers INTERFACE BOOST_NO_CXX98_FUNCTION_BASE)
add_library(FastFloat::fast_float INTERFACE IMPORTED)
target_include_directories(FastFloat::fast_float INTERFACE ${gathered}/include)
add_library(CLI11::CLI11 INTERFACE IMPORTED)
add_library(Catch2::Catch2 INTERFACE IMPORTED)
target_include_directories(Catch2::Catch2 INTERFACE ${gathered}/headers)

if(EMSCRIPTEN)
  add_compile_options(-fwasm-exceptions -msimd128)
  add_link_options(-fwasm-exceptions)
  add_library(TBB::tbb INTERFACE IMPORTED)
else()
  set(BUILD_SHARED_LIBS OFF)
  set(TBB_DISABLE_HWLOC_AUTOMATIC_SEARCH ON CACHE BOOL "")
  foreach(part TBB_TEST TBB_STRICT TBBMALLOC_BUILD TBB_ENABLE_IPO)
    set(${part} OFF CACHE BOOL "")
  endforeach()
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  add_subdirectory(${gathered}/tbb tbb EXCLUDE_FROM_ALL)
  # It must not look for its companions on the user's machine.
  target_compile_definitions(tbb PRIVATE __TBB_DYNAMIC_LOAD_ENABLED=0 __TBB_WEAK_SYMBOLS_PRESENT=0)
  target_compile_options(tbb PRIVATE -w)
endif()

file(GLOB sources ${gathered}/src/*.c ${gathered}/src/*.cpp ${gathered}/src/for-tests/*.c)
add_library(exactrank_third_party STATIC ${sources})
target_include_directories(exactrank_third_party SYSTEM PUBLIC ${gathered}/include
                           PRIVATE ${gathered}/include/minizip ${gathered}/src)
target_compile_options(exactrank_third_party PUBLIC ${exactrank_bundled} PRIVATE -w -DHAVE_UNISTD_H)

# Windows has no iconv. win_iconv.c gives its functions on top of the system's code pages.
if(WIN32)
  file(CONFIGURE OUTPUT windows/iconv.h CONTENT [[
#include <stddef.h>
typedef void* iconv_t;
extern "C" iconv_t iconv_open(const char* to, const char* from);
extern "C" size_t iconv(iconv_t converter, char** in, size_t* in_left, char** out, size_t* out_left);
extern "C" int iconv_close(iconv_t converter);
]])
  target_sources(exactrank_third_party PRIVATE ${gathered}/glib/glib/win_iconv.c)
  target_include_directories(exactrank_third_party SYSTEM INTERFACE ${PROJECT_BINARY_DIR}/windows)
endif()
