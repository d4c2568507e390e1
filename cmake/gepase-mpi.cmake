# Defines gepase::mpi where MPI is found. The build and the installed package both include this, so
# it is the consumer's machine that decides. -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON skips the search.
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND AND NOT TARGET gepase::mpi)
  # Imported, so that a consumer's own exported targets can link to it. A project that adds gepase
  # as a subdirectory sees it only if it is global.
  if(CMAKE_FIND_PACKAGE_NAME STREQUAL "gepase")
    add_library(gepase::mpi INTERFACE IMPORTED)
  else()
    add_library(gepase::mpi INTERFACE IMPORTED GLOBAL)
  endif()
  target_link_libraries(gepase::mpi INTERFACE gepase::gepase MPI::MPI_CXX)
endif()
