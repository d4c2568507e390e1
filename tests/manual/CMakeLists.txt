gepase_add_tests(manual pages.cpp snippets.cpp)
set_target_properties(gepase_manual_tests PROPERTIES GEPASE_OWN_FLAGS "${GEPASE_LIBRARY_TEST_FLAGS}")

add_test(NAME manual.quickstart COMMAND gepase_quickstart)
set_tests_properties(manual.quickstart PROPERTIES PASS_REGULAR_EXPRESSION "^solved\n0 .* 42 \\(cost")
if(NOT TARGET gepase_quickstart)
  set_tests_properties(manual.quickstart PROPERTIES DISABLED ON)
endif()
