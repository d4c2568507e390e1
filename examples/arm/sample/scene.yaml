# A moveit_msgs/PlanningScene: a bench with a partition, and a post behind the robot.
world:
  collision_objects:
    - id: bench
      header: {frame_id: world}
      pose: {position: [0.55, 0, 0.1], orientation: [0, 0, 0, 1]}
      primitives:
        - {type: box, dimensions: [0.5, 1.2, 0.2]}
        - {type: box, dimensions: [0.5, 0.04, 0.35]}
      primitive_poses:
        - {position: [0, 0, 0], orientation: [0, 0, 0, 1]}
        - {position: [0, 0, 0.275], orientation: [0, 0, 0, 1]}
    - id: post
      primitives:
        - {type: cylinder, dimensions: [0.9, 0.05]}
      primitive_poses:
        - {position: [-0.4, 0, 0.45], orientation: [0, 0, 0, 1]}
