# Every model, and every fix that runs on a device, in small systems.
boundary p p f
lattice fcc 0.8
region room block 0 3 0 3 -0.6 3.2
region liquid block -1 4 -1 4 0 2.6
create_box 3 room
create_atoms 1 region liquid basis 2 2 basis 3 3
mass * 1
mass 2 2.5
velocity all create 1.5 8 loop geom
group light type 1
group heavy type 2 3
pair_style lj/cut 2.0
pair_coeff * * 1 1
pair_coeff 2 3 0.6 1.05 2.2
fix motion light nve
fix bath light langevin 1 2 0.5 17 zero yes
fix chain heavy nvt temp 1.5 1 0.3
fix floor all wall/lj93 zlo EDGE 1 1 2.5
fix lid all wall/reflect zhi 2.55
fix fall all gravity 0.5 vector 0 0 -1
thermo_style custom step atoms temp pe press pxy f_floor f_fall ecouple
thermo_modify lost ignore
thermo 50
run 100
unfix lid
fix out heavy addforce 0 0 40
pair_coeff * * 1 1
run 100

clear
units metal
boundary p p s
lattice fcc 3.7
region room block 0 3 0 3 0 2
create_box 2 room
create_atoms 1 box basis 2 2
pair_style eam/alloy
pair_coeff * * NiAlH_jea.eam.alloy Ni Al
velocity all create 3000 11 loop geom
neighbor 0.4 bin
fix motion all nve
run 100
pair_style eam
pair_coeff * * Cu_u3.eam
newton off
run 100

clear
units lj
atom_style sphere
boundary p p f
lattice fcc 1.35
region room block -2 2 -2 2 0 4
create_box 2 room
region bed block INF INF INF INF 0.3 2.6
create_atoms 1 region bed
set group all diameter 1.04 density 2.0 omega 3 -1 2
region hole sphere 0.2 0 1.5 1.1
delete_atoms region hole
create_atoms 2 single 0.2 0 1.5
set type 2 diameter 2.6
velocity all create 0.4 5 loop geom
region stake block INF -1.7 INF -1.7 INF INF
group stake region stake
neighbor 0.05 bin
timestep 0.0005
fix motion all nve/sphere
fix fall all gravity 30 chute 20
fix floor all wall/gran hertz/history 20000 NULL 100 NULL 0.5 1 zplane 0.23 4.1
fix stake stake freeze
compute spin all erotate/sphere
thermo_style custom step ke c_spin pe press pxz f_stake[1]
pair_style gran/hertz/history 20000 NULL 100 NULL 0.5 1
run 100
pair_style gran/hooke/history 4000 1500 20 8 0.3 1
run 100
pair_style gran/hooke 4000 NULL 20 NULL 0.4 1
run 100
pair_style spring/dashpot 4000 10
run 100

clear
dimension 2
lattice hex 0.8
region room block 0 6 0 4 -0.5 0.5
create_box 1 room
create_atoms 1 box
mass 1 1
velocity all create 1 8 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1 1
fix motion all nve
fix flat all enforce2d
run 100
