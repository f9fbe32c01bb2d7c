# The C interface: a shared library, or for the browser a WebAssembly module.
exactrank_sources(sources c)
if(EMSCRIPTEN)
  add_executable(exactrank_c ${sources})
  # This Emscripten's own optimiser refuses a link at -O2.
  target_link_options(
    exactrank_c PRIVATE -O1 -Wl,--strip-all --no-entry -sMODULARIZE -sEXPORT_NAME=createModule
    -sENVIRONMENT=worker -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB -sSTACK_SIZE=2MB -sALLOW_TABLE_GROWTH
    -sFORCE_FILESYSTEM -sDYNAMIC_EXECUTION=0
    -sEXPORTED_FUNCTIONS=_exactrank_call_watched,_exactrank_free,_malloc,_free
    -sEXPORTED_RUNTIME_METHODS=FS,addFunction,stringToNewUTF8,UTF8ToString)
else()
  add_library(exactrank_c SHARED ${sources})
  add_library(exactrank::exactrank_c ALIAS exactrank_c)
  set_target_properties(exactrank_c PROPERTIES SOVERSION 1)
  # Only the three functions of the header are exported.
  if(WIN32)
    target_sources(exactrank_c PRIVATE c/exports.def)
    set_target_properties(exactrank_c PROPERTIES PREFIX "")
  elseif(APPLE)
    target_link_options(exactrank_c PRIVATE "LINKER:-exported_symbol,_exactrank_*")
  else()
    target_link_options(exactrank_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/c/exports.map)
  endif()
endif()
exactrank_configure(exactrank_c)
set_target_properties(exactrank_c PROPERTIES CXX_VISIBILITY_PRESET default INTERFACE_COMPILE_FEATURES "")
target_include_directories(exactrank_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(exactrank_c PRIVATE exactrank_api)
if(EXACTRANK_INSTALL)
  install(TARGETS exactrank_c EXPORT exactrank-targets)
endif()

# The module of a released wheel. On Windows, EXACTRANK_PYTHON_LIBRARY names python3.lib.
if(EXACTRANK_PYTHON_HEADERS)
  add_library(exactrank_python MODULE python/module.cpp)
  exactrank_configure(exactrank_python)
  set_target_properties(exactrank_python PROPERTIES OUTPUT_NAME _core PREFIX "" SUFFIX .module)
  target_include_directories(exactrank_python SYSTEM PRIVATE ${EXACTRANK_PYTHON_HEADERS})
  target_link_libraries(exactrank_python PRIVATE exactrank_api ${EXACTRANK_PYTHON_LIBRARY})
  if(WIN32)
    target_compile_definitions(exactrank_python PRIVATE MS_WIN64)
  elseif(APPLE)
    target_link_options(exactrank_python PRIVATE LINKER:-undefined,dynamic_lookup)
  else()
    target_link_options(exactrank_python PRIVATE LINKER:--exclude-libs,ALL)
  endif()
endif()
