gepase_have(have_packages "the mpi example" MPI_CXX_FOUND libopenmpi-dev)
if(NOT have_packages OR NOT TARGET gepase_push_program)
  return()
endif()

add_executable(gepase_mpi main.cpp)
target_link_libraries(gepase_mpi PRIVATE gepase_push_program gepase::mpi)

add_executable(gepase_mpi_quickstart quickstart.cpp)
target_link_libraries(gepase_mpi_quickstart PRIVATE gepase_development gepase::mpi)
target_compile_options(gepase_mpi_quickstart PRIVATE -O1)
