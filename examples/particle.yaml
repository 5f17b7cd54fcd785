# The oscillating particle: system 1 of Goyal, Bergman and Duggirala.
# It spirals in the x-y plane, pushed by a small input, and y must stay below 0.4.
name: Oscillating particle
time: discrete
steps: 15                     # Steps 0 to 15 are checked.
states: [x, y, z]

# x[t+1] = A x[t] + B u[t]
A:
  - [0.722468865032875, -0.523371053120237, 0]
  - [0.785056579680355, 0.696300312376864, 0]
  - [0, 0, 0.930530895811206]
B: [0, 0.1, 0.1]

initial: {x: [-0.1, 0.1], y: [-0.8, -0.4], z: [-1.07, -1]}
input_set: [[-0.04, 0.04]]    # Chosen afresh at every step.

unsafe: y >= 0.4
