# Density exp tr(C'X + B X'A X) on the 4 x 2 matrices with orthonormal columns.
model:
  name: matrix_bingham_vmf
  C:
    - [3, 0.5]
    - [1, -2]
    - [0, 1.5]
    - [-0.5, 0]
  A:
    - [1, 0.5, 0, 0]
    - [0.5, 0, -0.5, 0]
    - [0, -0.5, -1, 0.25]
    - [0, 0, 0.25, 0.5]
  B:
    - [2, 0]
    - [0, 1]
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
