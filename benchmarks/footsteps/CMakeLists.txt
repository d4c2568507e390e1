add_executable(gepase_footsteps_benchmarks anytime_table.cpp core_table.cpp device.cpp device_table.cpp suite.cpp)
target_link_libraries(gepase_footsteps_benchmarks PRIVATE gepase_benchmark_main gepase_example_io)

include(CheckLanguage)
check_language(CUDA)
if(CMAKE_CUDA_COMPILER)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
    set(CMAKE_CUDA_ARCHITECTURES 80) # Later GPUs compile its PTX.
  endif()
  enable_language(CUDA)
  add_library(gepase_step_kernel STATIC step_kernel.cu)
  target_compile_options(gepase_step_kernel PRIVATE -fmad=false
    $<$<BOOL:${GEPASE_WERROR}>:-Werror=all-warnings>)
  target_compile_definitions(gepase_step_kernel INTERFACE GEPASE_HAS_CUDA)
  # clang-tidy cannot read nvcc's flags.
  set_target_properties(gepase_step_kernel PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(gepase_step_kernel PUBLIC CUDA::cudart_static)
  target_link_libraries(gepase_footsteps_benchmarks PRIVATE gepase_step_kernel)
endif()
