namespace MklTE.Studies.Sweeps;

/// <summary>The pairing of rows with columns that has the least cost, by shortest augmenting paths.</summary>
internal static class Assignment
{
    /// <summary>The column of each row, or −1. To stay alone costs a row the given amount.</summary>
    public static int[] Cheapest(double[,] costs, double alone)
    {
        // Each row has a further column of its own for staying alone, and the last column is where its path starts.
        int rows = costs.GetLength(0), real = costs.GetLength(1), columns = real + rows;
        var (rowPrice, columnPrice) = (new double[rows], new double[columns + 1]);
        int[] rowOf = [.. Enumerable.Repeat(-1, columns + 1)], before = new int[columns + 1];
        for (int row = 0; row < rows; row++)
        {
            double[] distance = [.. Enumerable.Repeat(double.PositiveInfinity, columns + 1)];
            var isReached = new bool[columns + 1];
            int column = columns;
            for (rowOf[column] = row; rowOf[column] >= 0;)
            {
                isReached[column] = true;
                int from = rowOf[column], next = -1;
                for (int j = 0; j < columns; j++)
                {
                    double reduced = (j < real ? costs[from, j] : alone) - rowPrice[from] - columnPrice[j];
                    if (!isReached[j] && reduced < distance[j])
                    {
                        (distance[j], before[j]) = (reduced, column);
                    }

                    next = !isReached[j] && (next < 0 || distance[j] < distance[next]) ? j : next;
                }

                double step = distance[next];
                for (int j = 0; j <= columns; j++)
                {
                    if (isReached[j])
                    {
                        (rowPrice[rowOf[j]], columnPrice[j]) = (rowPrice[rowOf[j]] + step, columnPrice[j] - step);
                    }
                    else
                    {
                        distance[j] -= step;
                    }
                }

                column = next;
            }

            for (; column != columns; column = before[column])
            {
                rowOf[column] = rowOf[before[column]];
            }
        }

        return [.. Enumerable.Range(0, rows).Select(row => Array.IndexOf(rowOf, row, 0, real))];
    }
}
