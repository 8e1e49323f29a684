# A small, warm cluster of ions.
atom_style charge
boundary m m m
lattice sc 0.8
region room block -1 6 -1 5 -1 5
create_box 2 room
region cluster block -0.1 5.1 -0.1 3.1 -0.1 3.1
create_atoms 1 region cluster
set group all type/fraction 2 0.5 3
set type 1 charge 0.4
set type 2 charge -0.3
set atom 7 charge 0
mass 1 10
mass 2 25
displace_atoms all random 0.05 0.05 0.05 11
velocity all create 0.5 5 loop geom
