using System.Text.Json;
using System.Text.Json.Serialization;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Analysis.Fitting;

/// <summary>Keeps the sampler's state beside the output, with what it was computed from.</summary>
internal sealed class FitCheckpoint(string output, Study study, Precision precision)
{
    private const int FormatVersion = 1;
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string[][] inputs =
    [
        ["--set", string.Join('\n', study.Assignments)],
        ["--precision", precision.ToString()],
        .. study.Inputs.Select(file => new[] { file.Name, file.Hash }),
        ["the model", study.Syntax.Source.Text],
    ];

    public string Path { get; } = output + ".state";

    public bool Exists => File.Exists(Path);

    public SamplerState Read(FitPlan plan)
    {
        const string Mend = "Pass --force without --resume to start again.";
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(Path));
            if (document.RootElement.GetProperty(nameof(Saved.Version)).GetInt32() is not FormatVersion and int version)
            {
                throw new InputException(
                    $"{Path}: this checkpoint has format {version}, "
                        + $"and this program reads format {FormatVersion}. {Mend}"
                );
            }
            Saved saved = document.Deserialize<Saved>(Json)!;
            if (
                inputs
                    .Where((input, index) => saved.Inputs.ElementAtOrDefault(index)?.SequenceEqual(input) != true)
                    .FirstOrDefault()
                is string[] changed
            )
            {
                throw new InputException(
                    $"{Path}: {changed[0]} has changed since this fit began. Put it back to go on. {Mend}"
                );
            }
            return
                saved.State.Particles.Length == plan.Particles
                && Array.TrueForAll(saved.State.Particles, particle =>
                    particle?.Point.Length == plan.Dimensions && particle.Origin.Length == plan.Dimensions
                )
                ? saved.State
                : throw new JsonException();
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{Path}: this checkpoint is damaged. {Mend}");
        }
    }

    public void Write(SamplerState state)
    {
        using var file = new PendingFile(Path, overwrite: true, study.InputPaths);
        JsonSerializer.Serialize(file.Stream, new Saved(FormatVersion, inputs, state), Json);
        file.Publish();
    }

    public void Delete() => File.Delete(Path);

    private sealed record Saved(int Version, string[][] Inputs, SamplerState State);
}
