# The paper's volleyball model on 120 synthetic games of two or three a side, which were drawn
# from the model with the skills 0.30, 0.22, 0.16, 0.12, 0.09, 0.06, 0.03 and 0.02.
model:
  name: team_skill
  games: data/team_skill_games.csv  # a row for each game: 1 won, 0 lost, NA did not play
  alpha: 1
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
