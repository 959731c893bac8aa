// Most tests are too small to keep two cores busy. Those that measure or change the whole process say so.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]
