using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

/// <summary>The contacts of one person in a group with the people of another.</summary>
internal sealed record MatrixEntry(NamePhrase Name, Phrase Value, Levels Own, string Meaning);

/// <summary>A mixing matrix over strata. Each entry is a parameter, named for its row and then its column.</summary>
/// <param name="Name">As it is declared.</param>
/// <param name="Over">The strata.</param>
/// <param name="Groups">Each combination of their levels, the last stratum changing fastest.</param>
internal sealed record StrataMatrix(NamePhrase Name, Stratum[] Over, List<Levels> Groups)
{
    public string EntryName(Levels own, Levels other) => $"{Name.Name}_{Join('_', own)}_{Join('_', other)}";

    public IEnumerable<MatrixEntry> Entries(List<List<Phrase>> rows, Location location) =>
        rows.Count == Groups.Count && rows.TrueForAll(row => row.Count == Groups.Count)
            ? Groups.SelectMany(
                (own, row) =>
                    Groups.Select(
                        (other, column) =>
                            new MatrixEntry(
                                new NamePhrase(EntryName(own, other), rows[row][column].Location),
                                rows[row][column],
                                own,
                                $"{Join(' ', own)} with {Join(' ', other)}"
                            )
                    )
            )
            : throw location.Error(
                $"the matrix '{Name.Name}' needs {Groups.Count} rows of {Groups.Count} entries",
                $"Give a row and a column for each of {string.Join(", ", Groups.Select(group => Join('_', group)))}."
            );

    private string Join(char joint, Levels levels) => string.Join(joint, Over.Select(stratum => levels[stratum]));
}
