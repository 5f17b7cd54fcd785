# A digital PD controller brings a cart to 0, with a motor that is too weak for it. A wall stands at 0.25.
name: Cart with a weak motor
time: continuous
horizon: 6
parameters: {k: 4, d: 2}
equations:
  - x' = v
  - v' = force + wind
controller:
  period: 100ms
  code:
    - force = sat(-k*(x + noise) - d*v, -1, 1)
initial: {x: [-1.1, -0.7], v: 0}
input_set: {wind: [-0.1, 0.1], noise: [-0.02, 0.02]}
unsafe: x >= 0.25
