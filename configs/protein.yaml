# The paper's main task: the eigenmodel of 230 interacting E. coli proteins (Butland et al. 2005,
# as used by Hoff 2009). Fetch the network first with tools/get-data.
model:
  name: eigenmodel
  network: ../data/hoff.dat
  largest_component: true  # 230 of the 270 proteins
  rank: 3
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
