using System.Collections.Concurrent;
using MklTE.Meshing;

namespace MklTE.Tests.Foundation;

public sealed class ParallelTests
{
    [TestCase(1)]
    [TestCase(3)]
    [TestCase(128)]
    public void Every_chunk_runs_once_even_in_loops_within_loops(int threads)
    {
        var (workers, visits) = (new Workers(threads), new int[40, 1000]);
        workers.For(40, 3, (first, last) =>
        {
            for (int outer = first; outer < last; outer++)
            {
                new Workers(2).For(1000, 7, (start, end) => Enumerable.Range(start, end - start).ToList()
                    .ForEach(i => Interlocked.Increment(ref visits[outer, i])));
            }
        });
        Assert.That(visits, Is.All.EqualTo(1));
    }

    [Test]
    public void Each_share_of_the_rows_is_begun_by_the_same_thread_in_every_loop()
    {
        const int Threads = 6, Chunks = 8;
        int[] Owners(int chunk)
        {
            using var allAtWork = new Barrier(Threads);
            var owners = new ConcurrentDictionary<int, int>();
            new Workers(Threads).For(Threads * Chunks * chunk, chunk, (start, _) =>
            {
                // No thread can be done with its share, and help another, before all have begun.
                if (start % (Chunks * chunk) == 0)
                {
                    owners[start] = Environment.CurrentManagedThreadId;
                    allAtWork.SignalAndWait(TimeSpan.FromMinutes(1));
                }
            });
            return [.. owners.OrderBy(owner => owner.Key).Select(owner => owner.Value)];
        }

        Assert.That(Owners(chunk: 5), Is.Unique.And.EqualTo(Owners(chunk: 300)));
    }

    [TestCase(1)]
    [TestCase(7)]
    public void The_failure_of_the_first_chunk_is_the_one_reported(int threads) => Assert.That(
        () => new Workers(threads).For(
            1000, 2, (start, _) => ArgumentOutOfRangeException.ThrowIfGreaterThan(start, 120)),
        Throws.TypeOf<ArgumentOutOfRangeException>().With.Property("ActualValue").EqualTo(122));

    [TestCase(300_000, 70_001, 3)]
    [TestCase(200_000, 5, 1)]
    [TestCase(0, 1, 4)]
    public void The_counting_sort_is_a_stable_sort(int count, int limit, int keysPerRow)
    {
        var random = new Random(count);
        int[] keys = [.. Enumerable.Range(0, count).Select(_ => random.Next(limit))];
        var sorted = new CountingSort(() => keys, limit, keysPerRow, new(3));
        int[] places = [.. Enumerable.Range(0, count).OrderBy(place => keys[place])];

        Assert.That(sorted.Rows.SequenceEqual(places.Select(place => place / keysPerRow)));
        Assert.That(Enumerable.Range(0, count).All(i => sorted.Start[keys[places[i]]] <= i));
        Assert.That(Enumerable.Range(0, count).All(i => sorted.Start[keys[places[i]] + 1] > i));
    }

    [Test]
    public void Sets_that_many_threads_join_are_numbered_by_their_least_members()
    {
        const int Count = 200_000, Sets = 7;
        var workers = new Workers(8);
        int[] shuffled = [.. Enumerable.Range(Sets, Count - Sets)];
        new Random(1).Shuffle(shuffled);
        var sets = new DisjointSets(Count, workers);
        workers.For(shuffled.Length, 100, (start, end) =>
            Array.ForEach(shuffled[start..end], member => sets.Join(member, member - Sets)));

        var (setOf, count) = sets.Number();
        Assert.That(count, Is.EqualTo(Sets));
        Assert.That(setOf.SequenceEqual(Enumerable.Range(0, Count).Select(member => member % Sets)));
    }
}
