model:
  name: eigenmodel
  network: edges.csv
  rank: 2
tempering:
  temperatures: auto
run:
  draws: 4000
