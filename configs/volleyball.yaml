# The paper's third task: the skills of nine volleyball players, from the R package hyper2
# (Robin Hankin). Fetch the games first with tools/get-data. The paper uses alpha 1, 3 and 5.
model:
  name: team_skill
  games: ../data/volleyball.txt
  alpha: 1
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
