namespace HepBGpu.Results;

/// <summary>The attributes of a results file by which a resumed run and a merge know where it came from.</summary>
internal static class AttributeNames
{
    public const string FormatVersion = "format_version";
    public const string ProgramVersion = "program_version";
    public const string Device = "device";
    public const string Precision = "precision";
    public const string ModelText = "model_text";
    public const string Scenario = "scenario";
    public const string Settings = "settings";
    public const string Inputs = "input_sha256";
    public const string Shard = "shard";
}
