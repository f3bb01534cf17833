# The main job on a synthetic network, which is not data. It has 230 nodes and 695 edges, and its
# busiest tenth of the nodes hold 38% of the edges' ends, like the protein network. It is a draw of
#     mmhmc simulate --eigenvalues 120,90,-100 --degree 6 --hubs 0.65
model:
  name: eigenmodel
  network: synthetic_network.csv
  rank: 3
tempering:
  temperatures: 48  # about twice the barrier; the rungs are shared among the MPI ranks
run:
  warmup: 2000
  draws: 12000
