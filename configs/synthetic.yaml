# The main job on a synthetic network, which is not data but resembles the protein network; see
# docs/eigenmodel.md. Others like it come from
#     mmhmc simulate --eigenvalues 120,90,-100 --degree 6 --hubs 0.65
model:
  name: eigenmodel
  network: data/synthetic_network.csv
  rank: 3
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
