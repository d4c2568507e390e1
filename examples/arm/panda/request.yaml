# A moveit_msgs/MotionPlanRequest for a Franka Panda: from one side of the cone to the other.
group_name: panda_arm
start_state:
  joint_state:
    name: [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6,
           panda_joint7, panda_finger_joint1]
    position: [-0.8, 0.3, 0, -1.8, 0, 2.1, 0.785, 0.04]
goal_constraints:
  - position_constraints:
      - link_name: panda_hand
        header: {frame_id: world}
        constraint_region:
          primitives: [{type: sphere, dimensions: [0.001]}]
          primitive_poses: [{position: [0.45, 0.4, 0.3]}]
    orientation_constraints:
      - link_name: panda_hand
        orientation: {x: 1, y: 0, z: 0, w: 0}
        absolute_x_axis_tolerance: 0.01
        absolute_y_axis_tolerance: 0.01
        absolute_z_axis_tolerance: 0.01
