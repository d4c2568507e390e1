gepase_add_tests(lattice goals.cpp inflation.cpp planning.cpp program.cpp public_data.cpp
  readers.cpp sweep.cpp)
target_link_libraries(gepase_lattice_tests PRIVATE gepase_lattice_domain gepase_example_cli)
add_dependencies(gepase_lattice_tests gepase_lattice)

# Compiled here so that it does not rot; docs/development.md says how to run it under libFuzzer.
add_library(gepase_lattice_fuzz_target OBJECT fuzz_readers.cpp)
target_link_libraries(gepase_lattice_fuzz_target PRIVATE gepase_lattice_domain)
