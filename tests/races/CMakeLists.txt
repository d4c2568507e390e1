# Small programs for ThreadSanitizer, on threaded code that the library's tests do not reach.
# Other builds only declare them, so that clang-tidy sees them.
# gepase_add_race_test(<name> <command>...)
function(gepase_add_race_test name)
  add_executable(gepase_${name}_races ../${name}/races.cpp)
  target_link_libraries(gepase_${name}_races PRIVATE gepase_development)
  target_compile_options(gepase_${name}_races PRIVATE -O0)
  if(GEPASE_SANITIZE MATCHES thread)
    add_test(NAME races.${name} COMMAND ${ARGN})
    set_tests_properties(races.${name} PROPERTIES TIMEOUT 300)
  else()
    set_target_properties(gepase_${name}_races PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

gepase_add_race_test(lattice gepase_lattice_races)
if(TARGET gepase::mpi)
  gepase_add_race_test(mpi ${PROJECT_SOURCE_DIR}/examples/mpi/launch
    $<TARGET_FILE:gepase_mpi_races> --ranks 3)
  target_link_libraries(gepase_mpi_races PRIVATE gepase::mpi)
endif()
