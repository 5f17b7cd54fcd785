"""Raises a controller's damping gain, and watches the ways of overshooting disappear."""

import numpy as np

import dodona

for gain in (0.4, 0.8, 1.2, 1.6, 2.0):
    # A mass that a PD controller takes from about -1 to 0, against a disturbing force.
    result = dodona.characterize(
        A=np.array([[0, 1], [-1, -gain]]), B=np.array([[0], [1]]), time="continuous", dt=0.25, steps=80,
        states=["position", "speed"], initial={"position": [-1.1, -0.9], "speed": 0}, input_set=[[-0.1, 0.1]],
        unsafe="position >= 0.15", windows="runs")
    print(f"gain {gain}: {result.verdict}; violating words: {result.violating}, over {result.variables}")
