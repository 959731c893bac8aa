// A disk of radius 1/2 with a core of radius 1/4. layered-disk.msh comes from
//   gmsh -2 -order 2 -clmin 0.07 -clmax 0.07 -format msh22 layered-disk.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 0.25};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = {Surface{2}; Delete;}{Surface{1};};
Coherence;
Physical Surface("core", 1) = {1};
Physical Surface("shell", 2) = {3};
