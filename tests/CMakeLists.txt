if(NOT EXACTRANK_THIRD_PARTY)
  find_package(Catch2 REQUIRED)
endif()
find_package(Threads REQUIRED)

exactrank_sources(sources support engine library io cli)
if(WIN32)
  list(FILTER sources EXCLUDE REGEX host_test)
endif()
add_executable(exactrank_tests ${sources})
exactrank_configure(exactrank_tests)
# The tests' own code is not where their time goes, and compiles far sooner unoptimised.
target_compile_options(exactrank_tests PRIVATE -O0)
target_compile_definitions(exactrank_tests PRIVATE EXACTRANK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(exactrank_tests PRIVATE exactrank_commands exactrank_c Threads::Threads)
# Version 2 is one header, so its main can be built for any processor and standard library.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(exactrank_tests PRIVATE Catch2::Catch2WithMain)
else()
  add_library(exactrank_test_main OBJECT main.cpp)
  target_compile_options(exactrank_test_main PRIVATE -O0)
  target_link_libraries(exactrank_test_main PUBLIC Catch2::Catch2)
  target_link_libraries(exactrank_tests PRIVATE exactrank_test_main)
endif()

foreach(area values definitions algorithms routines numerical simulation planner processes
             checkpoints host library laws analysis effects tails scan reader commands prose c power
             cache)
  add_test(NAME ${area} COMMAND exactrank_tests "[${area}]~[large]")
endforeach()

if(NOT EXACTRANK_SANITIZE)
  add_test(NAME large COMMAND exactrank_tests "[large]~[algorithms]")
  add_test(NAME large-algorithms COMMAND exactrank_tests "[large][algorithms]")
  add_test(NAME consumer COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/run ${PROJECT_BINARY_DIR})
  set_tests_properties(large large-algorithms consumer PROPERTIES COST 100)
endif()
