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
add_library(pairmd_simulated_machine OBJECT ${simulated_sources})
target_include_directories(pairmd_simulated_machine SYSTEM PUBLIC
  ${PAIRMD_SIMGRID_INCLUDE_DIR}/smpi ${PAIRMD_SIMGRID_INCLUDE_DIR})
target_link_libraries(pairmd_simulated_machine PRIVATE pairmd_settings)

add_library(pairmd-smpi MODULE ${application_sources} src/main.c)
# The linter has seen these sources already.
set_target_properties(pairmd-smpi PROPERTIES PREFIX "" EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(pairmd-smpi PRIVATE pairmd_simulated_machine pairmd_kernels)
target_link_options(pairmd-smpi PRIVATE
  LINKER:-Bsymbolic,--wrap=calloc,--wrap=aligned_alloc,--wrap=realloc,--wrap=free)
