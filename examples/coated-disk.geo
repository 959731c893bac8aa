// A disk of radius 1/2 with a core of radius R, which `--set R=0.3` changes.
SetFactory("OpenCASCADE");
DefineConstant[ R = 0.25 ];
Disk(1) = {0, 0, 0, R};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = {Surface{2}; Delete;}{Surface{1};};
Coherence;
Physical Surface("core", 1) = {1};
Physical Surface("shell", 2) = {3};
