# A mass on a spring, let go from the left and pushed by a bounded force. The gains k and d are the
# controller's. It must not swing more than 0.4 past the middle.
name: Spring under feedback
time: continuous
dt: 0.25
horizon: 5
parameters: {k: 4, d: 0.4}
states: [x, v]
A: [[0, 1], [-k, -d]]
B: [0, 1]
initial: {x: [-1.1, -0.7], v: 0}
input_set: [[-0.3, 0.3]]
unsafe: x >= 0.4
