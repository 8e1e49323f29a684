# pairmd_add_backends(): the device kernels, for each back end that is found and each layout.

set(PAIRMD_BACKENDS openmp)
set(backend_dir ${PROJECT_SOURCE_DIR}/kernels/backend)
set(generated_dir ${PROJECT_BINARY_DIR}/generated)

if(PAIRMD_CUDA AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.18)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
      set(CMAKE_CUDA_ARCHITECTURES 80-real 90 CACHE STRING "CUDA architectures")
    endif()
    set(CMAKE_CUDA_STANDARD 17)
    enable_language(CUDA)
    find_package(CUDAToolkit REQUIRED)
    list(APPEND PAIRMD_BACKENDS cuda)
  endif()
endif()

if(PAIRMD_OPENCL)
  find_package(OpenCL 1.2 QUIET)
  if(OpenCL_FOUND)
    list(APPEND PAIRMD_BACKENDS opencl)
  endif()
endif()

function(pairmd_add_layouts target backend source)
  foreach(layout aos soa aosoa)
    string(TOUPPER ${layout} upper)
    set(objects pairmd_${backend}_${layout})
    add_library(${objects} OBJECT ${source})
    target_link_libraries(${objects} PRIVATE pairmd_settings)
    target_compile_definitions(${objects} PRIVATE LAYOUT=LAYOUT_${upper} LAYOUT_SUFFIX=${layout})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()

function(pairmd_add_cuda target)
  pairmd_add_layouts(${target} cuda ${backend_dir}/cuda_entries.cu)
  target_sources(${target} PRIVATE ${backend_dir}/cuda.c ${backend_dir}/cuda_primitives.cu)
  target_link_libraries(${target} PRIVATE CUDA::cudart_static)
  target_compile_definitions(${target} PRIVATE PAIRMD_CUDA)
endfunction()

function(pairmd_add_opencl target)
  file(GLOB_RECURSE headers core/*.h kernels/*.h decomp/*.h comm/*.h)
  add_custom_command(OUTPUT ${generated_dir}/opencl_program.c
    COMMAND ${CMAKE_C_COMPILER} -E -P -undef -nostdinc -DDIALECT_OPENCL -I${PROJECT_SOURCE_DIR}
      -I${generated_dir} -x c ${backend_dir}/opencl_entries.cl -o ${generated_dir}/program.cl
    COMMAND ${CMAKE_COMMAND} -DNAME=opencl_program_text -DFROM=${generated_dir}/program.cl
      -DTO=${generated_dir}/opencl_program.c -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${backend_dir}/opencl_entries.cl ${generated_dir}/all_kernels.h ${headers} VERBATIM)
  target_sources(${target} PRIVATE
    ${backend_dir}/opencl.c ${backend_dir}/opencl_devices.c ${generated_dir}/opencl_program.c)
  target_link_libraries(${target} PRIVATE OpenCL::OpenCL)
  target_compile_definitions(${target} PRIVATE PAIRMD_OPENCL CL_TARGET_OPENCL_VERSION=120)
endfunction()

function(pairmd_add_backends target)
  # Kernels live with their subjects. Each back end compiles them all as one program.
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    kernels/*_kernels.h comm/*_kernels.h)
  list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
  string(JOIN "" includes ${headers})
  file(GENERATE OUTPUT ${generated_dir}/all_kernels.h CONTENT "${includes}")
  target_include_directories(pairmd_settings INTERFACE ${generated_dir})

  pairmd_add_layouts(${target} openmp ${backend_dir}/openmp_entries.c)
  if(cuda IN_LIST PAIRMD_BACKENDS)
    pairmd_add_cuda(${target})
  endif()
  if(opencl IN_LIST PAIRMD_BACKENDS)
    pairmd_add_opencl(${target})
  endif()
endfunction()
