# A small block of two materials, flying along x, with a smooth shear in its velocities.
units si
atom_style peri
atom_modify map array
variable along index p
boundary ${along} f f
lattice sc 0.0005 origin 0.5 0.5 0.5
region room block 0 12 -9 16 -9 14
region block block 0 12 0 7 0 5
create_box 2 room
create_atoms 1 region block
region half block 0 5 INF INF INF INF
set region half type 2
set group all density 2200 volume 1.25e-10
set type 2 density 3000
velocity all set 9e5 0 0
velocity all ramp vy 0 600 z 0 5 sum yes
velocity all ramp vz -900 0 z 0 5 sum yes
neighbor 0.0002 bin
timestep 5e-8
compute damage all damage/atom
compute total all reduce sum c_damage
thermo_style custom step ke pe press pxy pyz fnorm c_total
thermo_modify format float %.15g
thermo 20
