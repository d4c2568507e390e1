# A moveit_msgs/MotionPlanRequest: take a can over the partition, and hold it upright there.
group_name: arm
allowed_planning_time: 10
start_state:
  joint_state:
    name: [rail, pan, shoulder, elbow, pitch, roll, grip]
    position: [-0.2, -0.2, 0.9, -1.1, -1.37, 0, 0.025]
  attached_collision_objects:
    - link_name: tool
      touch_links: [hand, left_finger, right_finger]
      object:
        id: can
        header: {frame_id: tool}
        primitives:
          - {type: cylinder, dimensions: [0.08, 0.028]}
        primitive_poses:
          - {position: [0, 0, 0.02], orientation: [0, 0, 0, 1]}
goal_constraints:
  - position_constraints:
      - link_name: tool
        header: {frame_id: world}
        constraint_region:
          primitives:
            - {type: sphere, dimensions: [0.001]}
          primitive_poses:
            - {position: [0.5, 0.25, 0.27], orientation: [0, 0, 0, 1]}
    orientation_constraints:
      - link_name: tool
        orientation: {x: 1, y: 0, z: 0, w: 0}
        absolute_x_axis_tolerance: 0.01
        absolute_y_axis_tolerance: 0.01
        absolute_z_axis_tolerance: 3.15
