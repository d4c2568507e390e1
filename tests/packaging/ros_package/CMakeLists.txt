# The sources of ../consumer as a ROS 2 package.
cmake_minimum_required(VERSION 3.22)
project(my_robot LANGUAGES CXX)

find_package(ament_cmake REQUIRED)
find_package(gepase REQUIRED)
add_executable(my_robot main.cpp)
target_link_libraries(my_robot gepase::gepase)

# The older way to link, which many packages still use.
add_library(second_unit STATIC second_unit.cpp)
ament_target_dependencies(second_unit gepase)
target_link_libraries(my_robot second_unit)

install(TARGETS my_robot DESTINATION lib/${PROJECT_NAME})
ament_package()
