# The paper's second task: density exp(b'x + x'Ax) on the unit sphere in R^6.
# The paper does not give its A and b. With these, the log evidence is 5.915.
model:
  name: bingham_vmf
  A:
    - [1.232, 0.483, 0.444, 0.343, 1.647, 1.388]
    - [0.483, 5.146, -0.273, 0.693, -0.783, -3.38]
    - [0.444, -0.273, 1.555, -0.392, -0.609, 0.887]
    - [0.343, 0.693, -0.392, 1.583, 2.335, -1.121]
    - [1.647, -0.783, -0.609, 2.335, 5.907, 1.707]
    - [1.388, -3.38, 0.887, -1.121, 1.707, 6.864]
  b: [0.019, -0.505, -0.452, -0.597, 0.737, -0.763]
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
