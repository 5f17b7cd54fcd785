# A bouncing ball: one mode, and a self-loop with a reset.
name: Bouncing ball
time: continuous
dt: 0.1
steps: 25
states: [height, speed]

modes:
  flying: {A: [[0, 1], [0, 0]], c: [0, -9.81], invariant: height >= 0}
transitions:
  # The sample after impact lies below the floor, so the reset mirrors it back.
  - {from: flying, to: flying, guard: height <= 0, reset: {height: -height, speed: -0.8*speed}}

initial: {height: [2.1, 3.2], speed: [-0.3, 0.4]}

propositions:
  high: height >= 1.7
spec: G[8,25] !high           # It may start high, but must not bounce back so far.
