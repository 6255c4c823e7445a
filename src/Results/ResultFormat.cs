namespace HepBGpu.Results;

/// <summary>The layout of results files; docs/results.md is the reference.</summary>
internal static class ResultFormat
{
    public const int Version = 1;
}
