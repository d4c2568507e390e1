gepase_add_tests(manual pages.cpp snippets.cpp)

add_test(NAME manual.quickstart COMMAND gepase_quickstart)
set_tests_properties(manual.quickstart PROPERTIES PASS_REGULAR_EXPRESSION "^solved\n0 .* 42 \\(cost")
if(NOT TARGET gepase_quickstart)
  set_tests_properties(manual.quickstart PROPERTIES DISABLED ON)
endif()
