include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)
find_dependency(TBB 2021)
include(${CMAKE_CURRENT_LIST_DIR}/exactrank-targets.cmake)
