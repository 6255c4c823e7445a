using HepBGpu.Core;

namespace HepBGpu.Tables.Layouts;

/// <summary>Which part of a file is wanted.</summary>
internal sealed record TableChoice
{
    public IReadOnlyList<RowFilter> Filters { get; init; } = [];

    /// <summary>What must stand above a column, where the header has several rows.</summary>
    public IReadOnlyList<LocatedText> Headings { get; init; } = [];

    /// <summary>Whether blank cells at the start of a row stand for those above them, if that is stated.</summary>
    public bool? IsMerged { get; init; }
}
