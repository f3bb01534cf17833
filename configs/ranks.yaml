# Compares ranks of the eigenmodel by their evidence, on the protein network (tools/get-data):
#     for rank in 1 2 3 4 5; do
#         mpirun mmhmc run configs/ranks.yaml -o ranks-$rank.h5 --resume --set model.rank=$rank
#     done
#     mmhmc summary ranks-?.h5
# A rank that has not converged is marked; raise run.draws for it and run the same command again.
model:
  name: eigenmodel
  network: ../data/hoff.dat
  largest_component: true
tempering:
  temperatures: auto  # the barrier grows with the rank
run:
  warmup: 2000
  draws: 10000
