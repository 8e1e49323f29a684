cmake_minimum_required(VERSION 3.16)
project(pairmd VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "MPI molecular dynamics proxy application with miniMD's digits")

option(PAIRMD_OPENMP "Use OpenMP threads, if the compiler has them" ON)
option(PAIRMD_CUDA "Build the CUDA back end, if nvcc is found" ON)
option(PAIRMD_OPENCL "Build the OpenCL back end, if its headers and library are found" ON)
option(PAIRMD_FMM "Build the fast multipole method, if OpenBLAS and LAPACKE are found" ON)
option(PAIRMD_SMPI "Build for simulated ranks too, if SimGrid is found" ON)
option(PAIRMD_TESTS "Build the tests" ON)
option(PAIRMD_STRICT "Make warnings errors" OFF)
option(PAIRMD_SANITIZE "Build with the address and undefined-behavior sanitizers" OFF)
option(PAIRMD_KERNELS_ONLY "Build only the parts that need no MPI, and their tests" OFF)
option(PAIRMD_EMULATE_AVX512 "Run the AVX-512 kernels through SIMDe, for testing" OFF)

set(PAIRMD_HAS_SMPI no)
include(cmake/Compiler.cmake)
include(cmake/Simd.cmake)
include(cmake/Backends.cmake)
include(cmake/Algebra.cmake)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS core/*.c kernels/*.c decomp/*.c)
set(simd_sources ${kernel_sources})
list(FILTER simd_sources INCLUDE REGEX "_simd\\.c$")
list(FILTER kernel_sources EXCLUDE REGEX "(_simd|_entries|/backend/(cuda|opencl)[a-z_]*)\\.c$")
add_library(pairmd_kernels STATIC ${kernel_sources})
target_link_libraries(pairmd_kernels PUBLIC pairmd_settings)
pairmd_add_simd_sources(pairmd_kernels ${simd_sources})
pairmd_add_backends(pairmd_kernels)

if(NOT PAIRMD_KERNELS_ONLY)
  find_package(MPI REQUIRED COMPONENTS C)
  file(GLOB_RECURSE application_sources CONFIGURE_DEPENDS comm/*.c src/*.c)
  list(FILTER application_sources EXCLUDE REGEX "/src/(main|machine/[a-z_]*)\\.c$")
  target_compile_definitions(pairmd_settings INTERFACE PAIRMD_VERSION="${PROJECT_VERSION}")
  add_library(pairmd_application STATIC ${application_sources} src/machine/real.c)
  target_link_libraries(pairmd_application PUBLIC pairmd_kernels MPI::MPI_C)
  if(PAIRMD_SANITIZE)
    target_sources(pairmd_application INTERFACE ${PROJECT_SOURCE_DIR}/tests/unit/keep_plugins.c)
  endif()

  # The program has the library's code in it, so that it can be copied to a cluster by itself.
  add_executable(pairmd src/main.c)
  target_link_libraries(pairmd PRIVATE pairmd_application)
  include(cmake/Library.cmake)
  include(cmake/Simulated.cmake)
  include(cmake/Install.cmake)
endif()

if(PAIRMD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

list(JOIN PAIRMD_ISAS " " isa_names)
list(JOIN PAIRMD_BACKENDS " " backend_names)
message(STATUS "pairmd: ${CMAKE_BUILD_TYPE} build; back ends: ${backend_names}; "
  "instruction sets: ${isa_names}; OpenMP: ${PAIRMD_HAS_OPENMP}; "
  "fmm: ${PAIRMD_HAS_FMM}; SimGrid: ${PAIRMD_HAS_SMPI}")
