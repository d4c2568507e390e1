<?xml version="1.0"?>
<!-- The PR2's torso and right arm. The joints are the real robot's. The spheres are a coarse model
     of its links, with the fingers open round a block of 5 cm. -->
<robot name="pr2_right_arm">
  <link name="base_footprint"/>
  <link name="base_link">
    <collision><origin xyz="0.16 0.16 0.12"/><geometry><sphere radius="0.17"/></geometry></collision>
    <collision><origin xyz="0.16 -0.16 0.12"/><geometry><sphere radius="0.17"/></geometry></collision>
    <collision><origin xyz="-0.16 0.16 0.12"/><geometry><sphere radius="0.17"/></geometry></collision>
    <collision><origin xyz="-0.16 -0.16 0.12"/><geometry><sphere radius="0.17"/></geometry></collision>
  </link>
  <link name="torso_lift_link">
    <collision><origin xyz="-0.1 0 -0.5"/><geometry><sphere radius="0.2"/></geometry></collision>
    <collision><origin xyz="-0.1 0 -0.25"/><geometry><sphere radius="0.2"/></geometry></collision>
    <collision><origin xyz="-0.14 0 0"/><geometry><sphere radius="0.2"/></geometry></collision>
    <collision><origin xyz="-0.1 0 0.22"/><geometry><sphere radius="0.15"/></geometry></collision>
    <collision><origin xyz="0.03 0 0.45"/><geometry><sphere radius="0.16"/></geometry></collision>
  </link>
  <link name="r_shoulder_pan_link">
    <collision><origin xyz="0.08 0 -0.03"/><geometry><sphere radius="0.14"/></geometry></collision>
  </link>
  <link name="r_shoulder_lift_link"/>
  <link name="r_upper_arm_roll_link">
    <collision><origin xyz="0.14 0 0"/><geometry><sphere radius="0.09"/></geometry></collision>
    <collision><origin xyz="0.23 0 -0.02"/><geometry><sphere radius="0.075"/></geometry></collision>
    <collision><origin xyz="0.31 0 -0.02"/><geometry><sphere radius="0.075"/></geometry></collision>
  </link>
  <link name="r_elbow_flex_link">
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.09"/></geometry></collision>
  </link>
  <link name="r_forearm_roll_link">
    <collision><origin xyz="0.12 0 0"/><geometry><sphere radius="0.07"/></geometry></collision>
    <collision><origin xyz="0.19 0 0"/><geometry><sphere radius="0.06"/></geometry></collision>
    <collision><origin xyz="0.255 0 0"/><geometry><sphere radius="0.055"/></geometry></collision>
  </link>
  <link name="r_wrist_flex_link">
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.05"/></geometry></collision>
  </link>
  <link name="r_wrist_roll_link">
    <collision><origin xyz="0.07 0.015 0"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.07 -0.015 0"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.12 0.035 0"/><geometry><sphere radius="0.025"/></geometry></collision>
    <collision><origin xyz="0.12 -0.035 0"/><geometry><sphere radius="0.025"/></geometry></collision>
    <collision><origin xyz="0.15 0.04 0"/><geometry><sphere radius="0.016"/></geometry></collision>
    <collision><origin xyz="0.15 -0.04 0"/><geometry><sphere radius="0.016"/></geometry></collision>
    <collision><origin xyz="0.178 0.037 0"/><geometry><sphere radius="0.012"/></geometry></collision>
    <collision><origin xyz="0.178 -0.037 0"/><geometry><sphere radius="0.012"/></geometry></collision>
  </link>
  <link name="r_gripper_tool_frame"/>

  <joint name="base_footprint_joint" type="fixed">
    <parent link="base_footprint"/>
    <child link="base_link"/>
    <origin xyz="0 0 0.051"/>
  </joint>
  <joint name="torso_lift_joint" type="prismatic">
    <parent link="base_link"/>
    <child link="torso_lift_link"/>
    <origin xyz="-0.05 0 0.739675"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="0.33" effort="0" velocity="0"/>
  </joint>
  <joint name="r_shoulder_pan_joint" type="revolute">
    <parent link="torso_lift_link"/>
    <child link="r_shoulder_pan_link"/>
    <origin xyz="0 -0.188 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.285398" upper="0.714602" effort="0" velocity="0"/>
  </joint>
  <joint name="r_shoulder_lift_joint" type="revolute">
    <parent link="r_shoulder_pan_link"/>
    <child link="r_shoulder_lift_link"/>
    <origin xyz="0.1 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.5236" upper="1.3963" effort="0" velocity="0"/>
  </joint>
  <joint name="r_upper_arm_roll_joint" type="revolute">
    <parent link="r_shoulder_lift_link"/>
    <child link="r_upper_arm_roll_link"/>
    <axis xyz="1 0 0"/>
    <limit lower="-3.9" upper="0.8" effort="0" velocity="0"/>
  </joint>
  <joint name="r_elbow_flex_joint" type="revolute">
    <parent link="r_upper_arm_roll_link"/>
    <child link="r_elbow_flex_link"/>
    <origin xyz="0.4 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.3213" upper="0" effort="0" velocity="0"/>
  </joint>
  <joint name="r_forearm_roll_joint" type="continuous">
    <parent link="r_elbow_flex_link"/>
    <child link="r_forearm_roll_link"/>
    <axis xyz="1 0 0"/>
  </joint>
  <joint name="r_wrist_flex_joint" type="revolute">
    <parent link="r_forearm_roll_link"/>
    <child link="r_wrist_flex_link"/>
    <origin xyz="0.321 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.18" upper="0" effort="0" velocity="0"/>
  </joint>
  <joint name="r_wrist_roll_joint" type="continuous">
    <parent link="r_wrist_flex_link"/>
    <child link="r_wrist_roll_link"/>
    <axis xyz="1 0 0"/>
  </joint>
  <joint name="r_gripper_tool_joint" type="fixed">
    <parent link="r_wrist_roll_link"/>
    <child link="r_gripper_tool_frame"/>
    <origin xyz="0.18 0 0"/>
  </joint>
</robot>
