find_package(nlohmann_json REQUIRED)
gepase_add_tests(mpi codec.cpp endings.cpp program.cpp)
# These run on every rank, under mpirun: jobs.cpp from endings.cpp, and the others from here.
target_sources(gepase_mpi_tests PRIVATE jobs.cpp lost_ranks.cpp ranks.cpp searches.cpp)
target_link_libraries(gepase_mpi_tests PRIVATE
  gepase::mpi gepase_push_domain nlohmann_json::nlohmann_json)
set_target_properties(gepase_mpi_tests PROPERTIES GEPASE_OWN_FLAGS "${GEPASE_LIBRARY_TEST_FLAGS}")
add_dependencies(gepase_mpi_tests gepase_mpi gepase_mpi_quickstart)

foreach(ranks IN ITEMS 1 4)
  add_test(NAME mpi.ranks_${ranks}
    COMMAND ${PROJECT_SOURCE_DIR}/examples/mpi/launch $<TARGET_FILE:gepase_mpi_tests>
      --ranks ${ranks} --filenames-as-tags --warn ${no_tests_warning} "[#ranks],[#lost_ranks],[#searches]")
  set_tests_properties(mpi.ranks_${ranks} PROPERTIES TIMEOUT 300)
endforeach()
