"""Cyclohexane with fixed bond lengths, in nm and kJ/mol: the model of ../plugin/ring.c."""

import mmhmc
import numpy as np

n, length, kt = 6, 0.153, 0.008314462618 * 300
model = mmhmc.Model("ring molecule")
x = model.real("positions", (n, 3), identified=False)
bonds = np.roll(x, -1, axis=0) - x
model.constrain((bonds**2).sum(1) == length**2, x.sum(0), density="ambient", compact=True)

normals = np.cross(bonds, np.roll(bonds, -1, axis=0))
units = [v / np.linalg.norm(v, axis=1, keepdims=True) for v in (bonds, normals)]
turn, twist = ((u * np.roll(u, -1, axis=0)).sum(1) for u in units)  # cosines
torsion = np.polyval([-31.5, 26.24, -3.06, -13.12, 12.16, 9.28], -twist)
energy = model.output("energy", (260 * (turn - 1 / 3) ** 2 + torsion).sum())
model.log_likelihood(-energy / kt)

angles = 2 * np.pi * np.arange(n) / n
up = np.cross(np.sin(angles) @ x, np.cos(angles) @ x)
model.output("pucker", (-1) ** np.arange(n) @ x @ up / np.sqrt(n * (up @ up)))
model.output("gyration_radius", np.sqrt((x**2).sum() / n))

if __name__ == "__main__":
    print(mmhmc.summary(mmhmc.sample(model, "ring.h5")))
