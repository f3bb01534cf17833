model:
  name: eigenmodel
  network: advice.csv
  ties: ordinal
  pair_covariates: {metres: metres.csv}
  node_covariates: people.csv
  terms: [same(team), sum(years), difference(years)]
  node_effects: true
  rank: 1
  eigenvalue_variance: 900
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
