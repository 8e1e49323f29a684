# A jostling bed of grains of three sizes and densities, between a floor and a lid.
units lj
atom_style sphere
boundary ${faces} ${faces} f
comm_modify vel yes
newton off
lattice fcc 1.35
region room block -3 3 -3 3 0 6
create_box 3 room
region bed cylinder z 0 0 2.6 0.3 4.2
create_atoms 1 region bed
set group all type/fraction 2 0.4 11
set type 2 diameter 1.06 density 2.0 omega 3 -1 2
region hole sphere 0.2 0 2 1.45
delete_atoms region hole compress no
create_atoms 3 single 0.2 0 2
set type 3 diameter 3.5 density 0.7
velocity all create 0.4 5 loop geom
neighbor 0.1 bin
timestep 0.0005
compute spin all erotate/sphere
compute moving all ke
thermo_style custom step temp ke c_moving c_spin press pxx pxy pxz pyz fnorm density
thermo_modify format float %.12g
thermo 50
