# exactrank_api: the reader, the reports and the commands, which every front end shares.
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(exactrank_needs REQUIRED IMPORTED_TARGET ${exactrank_packages})

foreach(asset IN LISTS exactrank_assets)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset})
  get_filename_component(name ${asset} NAME)
  file(READ ${asset} text)
  file(CONFIGURE OUTPUT generated/${name}.inc CONTENT "R\"asset(@text@)asset\"" @ONLY)
endforeach()

exactrank_sources(sources ${exactrank_interface})
add_library(exactrank_api STATIC ${sources})
exactrank_configure(exactrank_api)
target_include_directories(exactrank_api PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(exactrank_api PUBLIC exactrank PkgConfig::exactrank_needs Iconv::Iconv)
