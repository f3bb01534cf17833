# Cyclohexane with fixed bond lengths, through the example plug-in. Build that first:
#   cc -O2 -shared -fPIC -I include configs/plugin/ring.c -o configs/ring.so -lm
# One chain stays in one chair. Tempering finds both, so that the mean of `pucker` is 0.
model:
  name: plugin
  library: ring.so
  atoms: 6
  bond_length: 0.153   # nm
  temperature: 300     # K
  bend_stiffness: 520  # kJ/mol, on the cosine of a bond angle
  torsion: [9.28, 12.16, -13.12, -3.06, 26.24, -31.5]  # kJ/mol: Ryckaert and Bellemans's alkane
  rigid: false         # the limit of stiff springs; true is rigid rods
tempering:
  temperatures: auto
run:
  warmup: auto
  draws: auto
