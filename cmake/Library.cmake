# libpairmd, which exports the calls of its header and nothing else.

add_library(pairmd_library SHARED src/library/pairmd.c)
target_link_libraries(pairmd_library PRIVATE pairmd_application PUBLIC MPI::MPI_C)
target_include_directories(pairmd_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/library>)
set_target_properties(pairmd_library PROPERTIES OUTPUT_NAME pairmd EXPORT_NAME pairmd
  VERSION ${PROJECT_VERSION} SOVERSION 0 PUBLIC_HEADER src/library/pairmd.h)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(pairmd_library PRIVATE LINKER:--exclude-libs,ALL)
endif()
add_library(pairmd::pairmd ALIAS pairmd_library)
