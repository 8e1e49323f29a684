# pairmd-smpi: the same sources against SimGrid's mpi.h, as a module that smpirun loads. It is not
# linked to SimGrid, so nothing else that is installed with it needs that.

if(NOT PAIRMD_SMPI OR PAIRMD_SANITIZE OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()
find_path(PAIRMD_SIMGRID_INCLUDE_DIR smpi/smpi.h)
if(NOT PAIRMD_SIMGRID_INCLUDE_DIR)
  return()
endif()
set(PAIRMD_HAS_SMPI yes)

file(GLOB simulated_sources CONFIGURE_DEPENDS src/machine/simulated*.c)
add_library(pairmd-smpi MODULE ${application_sources} ${simulated_sources} src/main.c)
set_target_properties(pairmd-smpi PROPERTIES PREFIX "")
target_include_directories(pairmd-smpi SYSTEM PRIVATE
  ${PAIRMD_SIMGRID_INCLUDE_DIR}/smpi ${PAIRMD_SIMGRID_INCLUDE_DIR})
target_link_libraries(pairmd-smpi PRIVATE pairmd_kernels)
target_link_options(pairmd-smpi PRIVATE
  LINKER:-Bsymbolic,--wrap=calloc,--wrap=aligned_alloc,--wrap=realloc,--wrap=free)
