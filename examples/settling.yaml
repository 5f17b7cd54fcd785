# A servo's step response, with two propositions and an MTL specification:
# after any overshoot it must be settled within six steps, and stay so for three.
name: Settling servo
time: continuous
dt: 0.25
steps: 24
states: [angle, rate]
inputs: [torque]

A:
  - [0, 1]
  - [-4, -1.7]
B: [0, 1]
c: [0, 4]

initial: {angle: [-0.1, 0.1], rate: [-0.2, 0.2]}
input_set: {torque: [-0.12, 0.12]}
input_mode: constant          # An unknown load, chosen once and then held.

propositions:
  over: angle >= 1.2
  settled: 0.95 <= angle <= 1.05
spec: G[0,10] (over -> F[1,6] G[0,2] settled)
