// A ball of radius 1 with a core of radius 1/2.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 0.5};
Sphere(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Volume{2}; Delete;}{Volume{1};};
Coherence; // one shared surface between the two, or the mesh would have a crack
Physical Volume("core", 1) = {1};
Physical Volume("coat", 2) = {3};
