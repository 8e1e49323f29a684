# Included by decks that need only some liquid: two types, 500 atoms, box lengths of 8.4.
lattice fcc 0.8442
region whole block 0 5 0 5 0 5
create_box 2 whole
create_atoms 1 box basis 2 2
mass 1 1.0
mass 2 2.5
velocity all create 1.2 4711
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0
pair_coeff 2 2 0.7 1.05
thermo 10
