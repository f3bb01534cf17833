model:
  name: eigenmodel
  network: edges.csv
  rank: 2
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
