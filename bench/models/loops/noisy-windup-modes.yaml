name: noisy-windup, discretised and split into a mode for each piece of its saturation
time: discrete
dt: 20ms
horizon: 3
parameters: {decay: exp(-0.04)}
equations:
  - speed' = decay*speed + (1 - decay)*(volts + load)
  - integral' = integral + 0.02*(12*error + 10*(volts - wanted))
  - read' = noise
  - error = 1 - speed - read
  - wanted = 3*error + integral
modes:
  high: {equations: [volts = 1.2], invariant: wanted >= 1.2}
  linear: {equations: [volts = wanted], invariant: -1.2 <= wanted <= 1.2}
  low: {equations: [volts = -1.2], invariant: wanted <= -1.2}
transitions:
  - {from: high, to: linear}
  - {from: linear, to: high}
  - {from: linear, to: low}
  - {from: low, to: linear}
initial_mode: high
initial: {speed: [0, 0.1], integral: 0, read: [-0.02, 0.02]}
input_set: {load: [-0.03, 0.03], noise: [-0.02, 0.02]}
unsafe: speed >= 1.1
