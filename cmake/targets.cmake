# Each line NAME="WORDS" of build.conf becomes the list exactrank_NAME.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS build.conf)
file(STRINGS build.conf lines REGEX "^[a-z]+=")
foreach(line IN LISTS lines)
  string(REGEX MATCH "([a-z]+)=\"(.*)\"" matched "${line}")
  string(REPLACE " " ";" exactrank_${CMAKE_MATCH_1} "${CMAKE_MATCH_2}")
endforeach()

# Sets `variable` to the C++ sources below the folders, so that a new file needs no line here.
function(exactrank_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  list(SORT sources)
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The settings that all of the project's own targets share.
function(exactrank_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Most of a file's time goes on Boost's headers, so a batch of many takes little longer than one.
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD ${EXACTRANK_UNITY})
  if(EXACTRANK_BATCH STREQUAL folder)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      get_filename_component(folder ${source} DIRECTORY)
      string(REPLACE ${PROJECT_SOURCE_DIR} "" folder "in${folder}")
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  else()
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE ${EXACTRANK_BATCH})
  endif()
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic ${exactrank_flags})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Each is a false alarm in a batched build, or inside libstdc++ 12 or Boost.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage -Wno-restrict
                                             -Wno-maybe-uninitialized -Wno-array-bounds)
  endif()
  if(MINGW)
    target_compile_options(${target} PRIVATE ${exactrank_mingw} -Wa,-mbig-obj)
  endif()
  if(EXACTRANK_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(EXACTRANK_SANITIZE)
    # The address sanitizer already checks the bounds of objects.
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all
                                             -fno-sanitize=object-size)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS EXACTRANK_ADDRESS_SANITIZER)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()
