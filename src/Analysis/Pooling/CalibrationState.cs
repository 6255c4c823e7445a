using System.Text.Json;
using HepBGpu.Results.Files;

namespace HepBGpu.Analysis.Pooling;

/// <summary>A calibration between two rounds.</summary>
/// <param name="Inputs">A hash of all that it depends on.</param>
/// <param name="Round">How many are done.</param>
/// <param name="Countries">Each one's model, where it was last run.</param>
/// <param name="Deviations">Of each kind of effect.</param>
internal sealed record CalibrationState(
    string Inputs,
    int Round,
    Linearisation[] Countries,
    Dictionary<string, double> Deviations
)
{
    private const string Mend = "Pass --force without --resume to start again.";

    private static readonly JsonSerializerOptions Json = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static CalibrationState Read(string path, JointFit calibration)
    {
        CalibrationState? state;
        try
        {
            state = JsonSerializer.Deserialize<CalibrationState>(File.ReadAllBytes(path), Json);
        }
        catch (JsonException)
        {
            state = null;
        }
        if (state is not null && state.Inputs != calibration.Inputs)
        {
            throw new InputException(
                $"{path}: the countries, the options, a data file or the program has changed since this calibration "
                    + $"began. Put it back to go on. {Mend}"
            );
        }
        return state is not null && calibration.CanResume(state)
            ? state
            : throw new InputException($"{path}: this checkpoint is damaged. {Mend}");
    }

    public void Write(string path)
    {
        using var file = new PendingFile(path, overwrite: true, []);
        JsonSerializer.Serialize(file.Stream, this, Json);
        file.Publish();
    }
}
