# A car brakes towards an obstacle 20 m away. Does it come closer than 2.2 m?
# Shows continuous time, a constant term, a named output and a set given by constraints.
name: Braking car
time: continuous
dt: 0.25                      # Seconds between samples; each input is held that long.
steps: 24
states: [position, speed]
inputs: [slip]

# dx/dt = A x + B u + c
A: "[0 1; 0 0]"
B: [0, 1]
c: [0, -3]
outputs: {gap: 20 - position}

initial:
  - 0 <= position <= 1.5
  - 9 <= speed <= 10.3
  - position + speed <= 11.5  # The fastest cars begin to brake earlier.
input_set: {slip: [-0.4, 0.4]}

unsafe: gap <= 2.2
