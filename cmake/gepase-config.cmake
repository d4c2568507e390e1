include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/gepase-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/gepase-mpi.cmake")
set(gepase_TARGETS gepase::gepase) # What ament_target_dependencies links.

foreach(gepase_component IN LISTS gepase_FIND_COMPONENTS)
  if(TARGET gepase::${gepase_component})
    set(gepase_${gepase_component}_FOUND TRUE)
  elseif(gepase_FIND_REQUIRED_${gepase_component})
    set(gepase_FOUND FALSE)
    set(gepase_NOT_FOUND_MESSAGE
      "there is no gepase::${gepase_component}. The one component is mpi, and it needs MPI.")
  endif()
endforeach()
