# The paper's first task: a normal distribution in R^4, conditioned on A x = b.
# The two constraints fix x[2] at 0.
model:
  name: linear_gaussian
  mean: [0, 0, 0, 0]
  covariance:
    - [1, 0, 0, 0]
    - [0, 1, 0, 0]
    - [0, 0, 0.01, 0]
    - [0, 0, 0, 0.01]
  A:
    - [1, 1, 1, 1]
    - [1, 1, -1, 1]
  b: [0, 0]
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
