<?xml version="1.0"?>
<package format="3">
  <name>my_robot</name>
  <version>1.0.0</version>
  <description>A ROS 2 package that depends on gepase</description>
  <maintainer email="noreply@example.invalid">The gepase contributors</maintainer>
  <license>MIT</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>gepase</depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
