# Uniform by area on a torus, through the general constraint solver.
# The mean distance from the z axis is major + minor^2 / (2 major) = 1.125.
model:
  name: torus
  major_radius: 1
  minor_radius: 0.5
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
