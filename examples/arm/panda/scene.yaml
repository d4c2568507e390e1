# A moveit_msgs/PlanningScene for a Franka Panda: a table, a cone and a carton.
world:
  collision_objects:
    - id: table
      primitives: [{type: box, dimensions: [1.1, 1.2, 0.04]}]
      primitive_poses: [{position: [0.3, 0, -0.02]}]
    - id: cone
      primitives: [{type: cone, dimensions: [0.5, 0.13]}]
      primitive_poses: [{position: [0.58, 0, 0.25]}]
    - id: carton
      primitives: [{type: box, dimensions: [0.16, 0.06, 0.14]}]
      primitive_poses: [{position: [0.45, 0.4, 0.07]}]
