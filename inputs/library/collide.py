"""Throws one block of atoms at another, and plots them. The lines work in a notebook too."""

import numpy as np
import pairmd
from matplotlib import pyplot

SIDE = 16
grid = 1.12 * np.array([(i + j % 2 / 2, j * 0.866, 0) for i in range(SIDE) for j in range(SIDE)])
positions = np.concatenate([grid + (15, 15, 0), grid + (40, 22, 0)])
velocities = np.repeat([(1.5, 0, 0), (-1.5, 0, 0)], len(grid), axis=0)

with pairmd.Simulation() as md:
    md.commands(f"""
        dimension 2
        region box block 0 75 0 50 -0.5 0.5
        create_box 1 box
        create_atoms 1 random {len(positions)} 1 box
        mass 1 1
        pair_style lj/cut 2.5
        pair_coeff * * 1 1
        fix motion all nve
    """)
    md.scatter("position", positions)
    md.scatter("velocity", velocities)
    figure, panels = pyplot.subplots(1, 3, figsize=(12, 3))
    for panel, steps in zip(panels, (0, 800, 1600)):
        md.run(steps)
        x, y, _ = md.gather("position").T
        panel.scatter(x, y, s=4, c=np.linalg.norm(md.gather("velocity"), axis=1))
        panel.set(xlim=(0, 75), ylim=(0, 50), aspect=1, title=f"step {md.thermo('step'):.0f}")
        print(f"step {md.thermo('step'):.0f}: total energy {md.thermo('etotal'):.6f}")
figure.savefig("collide.png")
