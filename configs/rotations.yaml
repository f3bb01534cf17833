# The matrix von Mises-Fisher distribution on SO(3): density exp tr(C'X).
model:
  name: matrix_bingham_vmf
  rotations: true
  C:
    - [4, 1, 0]
    - [-1, 3, 0.5]
    - [0, -0.5, 2]
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
