# The paper's main task: the eigenmodel of 230 interacting E. coli proteins (Butland et al. 2005,
# as used by Hoff 2009). Fetch the network first with tools/get-data.
model:
  name: eigenmodel
  network: ../data/hoff.dat
  largest_component: true  # 230 of the 270 proteins
  rank: 3
tempering:
  temperatures: 48  # about twice the barrier; the rungs are shared among the MPI ranks
run:
  warmup: 2000
  draws: 12000
