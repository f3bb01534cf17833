# Compares numbers of factors by their evidence, on the protein network (tools/get-data):
#     for rank in 1 2 3 4 5; do
#         mpirun mmhmc run configs/ranks.yaml -o ranks-$rank.h5 --resume --set model.rank=$rank
#     done
#     mmhmc summary ranks-?.h5
model:
  name: eigenmodel
  network: ../data/hoff.dat
  largest_component: true
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
