cmake_minimum_required(VERSION 3.21)

file(STRINGS include/exactrank/version.hpp version_line REGEX "version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(
  exactrank
  VERSION ${version}
  DESCRIPTION "Exact null distributions of rank tests"
  LANGUAGES CXX)

option(EXACTRANK_BUILD_CLI "Build the exactrank program" ${PROJECT_IS_TOP_LEVEL})
option(EXACTRANK_BUILD_TESTS "Build the tests" OFF)
option(EXACTRANK_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(EXACTRANK_INSTALL "Install the library and its package files" ${PROJECT_IS_TOP_LEVEL})
option(EXACTRANK_WERROR "Treat compiler warnings as errors" OFF)
option(EXACTRANK_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)
option(EXACTRANK_UNITY "Compile sources in batches, which is several times as quick" ON)
set(EXACTRANK_BATCH 48 CACHE STRING "The sources in a batch: a number, 0 for all, or folder")
set(EXACTRANK_THIRD_PARTY "" CACHE PATH "The sources that scripts/release gathers, in place of the system's libraries")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

include(GNUInstallDirs)
include(cmake/targets.cmake)

if(EXACTRANK_THIRD_PARTY)
  include(cmake/third_party.cmake)
else()
  find_package(Boost 1.74 REQUIRED CONFIG)
  find_package(TBB 2021 REQUIRED)
  find_package(FastFloat REQUIRED)
endif()

exactrank_sources(library_sources ${exactrank_library})
add_library(exactrank STATIC ${library_sources})
add_library(exactrank::exactrank ALIAS exactrank)
exactrank_configure(exactrank)
set_target_properties(exactrank PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(exactrank PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
# Unoptimised, the library would take far longer to run under the sanitizers than to compile.
target_compile_options(exactrank PRIVATE $<$<BOOL:${EXACTRANK_SANITIZE}>:-O1>)
target_include_directories(exactrank PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(exactrank PUBLIC Boost::headers PRIVATE TBB::tbb $<BUILD_INTERFACE:FastFloat::fast_float>)

if(EXACTRANK_INSTALL)
  include(cmake/install.cmake)
endif()
if(EXACTRANK_BUILD_CLI)
  include(cmake/interface.cmake)
  add_subdirectory(bindings)
  if(NOT EMSCRIPTEN)
    add_subdirectory(cli)
  endif()
endif()
if(EXACTRANK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EXACTRANK_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
