# A lightly damped spring with a period of 1, sampled once a period. A force that is held that long
# hardly moves it, and one that follows the swing does.
name: Resonance
time: continuous
dt: 1
steps: 10
states: [x, v]
A: [[0, 1], [-39.5, -0.6]]
B: [0, 1]
initial: {others: 0}
input_set: [[-1, 1]]
unsafe: x >= 0.2
