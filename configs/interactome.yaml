# The eigenmodel of 8,245 interacting human proteins (Luck et al. 2020): a run for a cluster, by
# "jobs/submit interactome". Fetch the network first with "tools/get-data huri".
model:
  name: eigenmodel
  network: ../data/huri.tsv.gz
  rank: 3
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
