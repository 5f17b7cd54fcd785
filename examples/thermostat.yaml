# A hybrid system. Guards overlap the invariants, so a switch may come at any of several steps.
name: Thermostat
time: continuous
dt: 0.5
steps: 16
states: [temp]
inputs: [draught]

A: [[-0.2]]                   # Shared by the modes, which may also give their own.
B: [[1]]
modes:
  heating: {c: [6], invariant: temp <= 23}
  cooling: {c: [2], invariant: temp >= 17}
transitions:
  - {from: heating, to: cooling, guard: temp >= 22}
  - {from: cooling, to: heating, guard: temp <= 18}
initial_mode: heating

initial: {temp: [18.3, 19.1]}
input_set: {draught: [-0.1, 0.1]}

unsafe: temp >= 22.4
