<?xml version="1.0"?>
<!-- A made-up arm on a rail, with a joint of every supported kind. -->
<robot name="rail_arm">
  <link name="floor"/>
  <link name="carriage">
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.08"/></geometry></collision>
  </link>
  <link name="turret">
    <collision><origin xyz="0 0 0.08"/><geometry><sphere radius="0.07"/></geometry></collision>
  </link>
  <link name="upper_arm">
    <collision><origin xyz="0.08 0 0"/><geometry><sphere radius="0.05"/></geometry></collision>
    <collision><origin xyz="0.16 0 0"/><geometry><sphere radius="0.05"/></geometry></collision>
    <collision><origin xyz="0.24 0 0"/><geometry><sphere radius="0.05"/></geometry></collision>
    <collision><origin xyz="0.32 0 0"/><geometry><sphere radius="0.05"/></geometry></collision>
  </link>
  <link name="forearm">
    <collision><origin xyz="0.05 0 0"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.12 0 0"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.19 0 0"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.26 0 0"/><geometry><sphere radius="0.04"/></geometry></collision>
  </link>
  <link name="wrist">
    <collision><origin xyz="0.03 0 0"/><geometry><sphere radius="0.035"/></geometry></collision>
  </link>
  <link name="hand">
    <collision><origin xyz="0 0 0.03"/><geometry><sphere radius="0.035"/></geometry></collision>
  </link>
  <link name="left_finger">
    <collision><origin xyz="0 0 0.03"/><geometry><sphere radius="0.012"/></geometry></collision>
  </link>
  <link name="right_finger">
    <collision><origin xyz="0 0 0.03"/><geometry><sphere radius="0.012"/></geometry></collision>
  </link>
  <link name="tool"/>

  <joint name="rail" type="prismatic">
    <parent link="floor"/>
    <child link="carriage"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.3" upper="0.3" effort="50" velocity="1"/>
  </joint>
  <joint name="pan" type="continuous">
    <parent link="carriage"/>
    <child link="turret"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.5" upper="2" effort="50" velocity="1"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.35 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-2.6" upper="2.6" effort="50" velocity="1"/>
  </joint>
  <joint name="pitch" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.3 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-2" upper="2" effort="50" velocity="1"/>
  </joint>
  <joint name="roll" type="continuous">
    <parent link="wrist"/>
    <child link="hand"/>
    <origin xyz="0.06 0 0" rpy="0 1.5707963267948966 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <joint name="grip" type="prismatic">
    <parent link="hand"/>
    <child link="left_finger"/>
    <origin xyz="0 0.015 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.03" effort="50" velocity="1"/>
  </joint>
  <joint name="grip_follower" type="prismatic">
    <parent link="hand"/>
    <child link="right_finger"/>
    <origin xyz="0 -0.015 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.03" upper="0" effort="50" velocity="1"/>
    <mimic joint="grip" multiplier="-1"/>
  </joint>
  <joint name="tool_mount" type="fixed">
    <parent link="hand"/>
    <child link="tool"/>
    <origin xyz="0 0 0.09"/>
  </joint>
</robot>
