using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>Members that another program holds in a matrix, one a row.</summary>
internal sealed class ListedDesign : Design
{
    /// <summary>What messages and the record of inputs call them.</summary>
    public const string Name = "(members)";

    private readonly double[] values;
    private readonly int width;
    private readonly int[] columns;

    private ListedDesign(NamePhrase[] header, int[] columns, double[] values)
        : base(Array.ConvertAll(columns, column => header[column]), values.Length / header.Length)
    {
        (this.values, width, this.columns) = (values, header.Length, columns);
        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        digest.AppendData(Encoding.UTF8.GetBytes(header[0].Location.Source.Text + "\n"));
        foreach (int start in Enumerable.Range(0, (values.Length >> 20) + 1))
        {
            // A span of bytes ends at 2 GB.
            Span<double> rest = values.AsSpan(start << 20);
            digest.AppendData(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, 1 << 20)]));
        }
        Hash = Convert.ToHexStringLower(digest.GetHashAndReset());
    }

    /// <summary>The SHA-256 of a line of the names, and then the doubles.</summary>
    public string Hash { get; }

    /// <summary>As in a table, the columns that a fit adds to its posterior are no parameters.</summary>
    public static ListedDesign Of(string[] names, double[] values, Action<string> warn)
    {
        NamePhrase[] header = Locate(names);
        int[] columns =
        [
            .. Enumerable
                .Range(0, names.Length)
                .Where(column => !names[column].StartsWith(MemberTable.FitPrefix, StringComparison.Ordinal)),
        ];
        if (columns.Length is 0 or > Limits.SweptParameters)
        {
            throw new InputException(
                $"{Name}: a sweep varies from 1 to {Limits.SweptParameters} parameters, not {columns.Length}. "
                    + "Give a column for each."
            );
        }
        foreach (int column in columns)
        {
            if (Array.IndexOf(names, names[column]) != column)
            {
                throw header[column].Location.Error($"there are two columns '{names[column]}'", "Remove one of them.");
            }
            RefuseGaps(header[column], values, column, names.Length);
        }
        int converged = Array.IndexOf(names, MemberTable.ConvergedColumn);
        if (converged >= 0 && values.Length > 0 && values[converged] == 0)
        {
            warn(MemberTable.Unconverged(Name));
        }
        return new ListedDesign(header, columns, values);
    }

    public override IEnumerable<double[]> Rows(long first)
    {
        double[] row = new double[columns.Length];
        for (long member = first; member < Count; member++)
        {
            for (int index = 0; index < row.Length; index++)
            {
                row[index] = values[member * width + columns[index]];
            }
            yield return row;
        }
    }

    private static NamePhrase[] Locate(string[] names)
    {
        var line = new SourceText(Name, Location.Printable(string.Join(',', names)));
        var header = new NamePhrase[names.Length];
        for (int column = 0, offset = 0; column < names.Length; offset += names[column++].Length + 1)
        {
            header[column] = new NamePhrase(names[column], line.At(offset, names[column].Length));
        }
        return header;
    }

    private static void RefuseGaps(NamePhrase name, double[] values, int column, int width)
    {
        for (int index = column; index < values.Length; index += width)
        {
            if (!double.IsFinite(values[index]))
            {
                throw name.Location.Error(
                    $"'{name.Name}' is NaN or infinite for member {index / width}",
                    "Give each member a finite number, or leave that member out."
                );
            }
        }
    }
}
