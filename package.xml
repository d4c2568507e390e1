<?xml version="1.0"?>
<package format="3">
  <name>gepase</name>
  <version>0.2.0</version>
  <description>Parallel A* for graphs whose edges are slow to evaluate</description>
  <!-- The format demands an address, and the project has none. -->
  <maintainer email="noreply@example.invalid">The gepase contributors</maintainer>
  <license file="LICENSE">MIT</license>

  <buildtool_depend>cmake</buildtool_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
