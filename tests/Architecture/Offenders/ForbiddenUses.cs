using HepBGpu.Results;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Solver;

namespace HepBGpu.Tests.Architecture.Offenders;

/// <summary>Never run. Each member hides a reference in another way, for the architecture test to find.</summary>
internal static class ForbiddenUses
{
    public static List<AnalysisRow[]>? InATypeArgument { get; set; }

    public static object InABody() => Checkpoint.Read("")!;

    public static Func<object> InALambda() => () => ResultFile.Open("");

    public static IEnumerable<object> InAnIterator()
    {
        yield return new OutputPath("", []);
    }

    public static Func<IEnumerable<object>> InALocalFunction(string path)
    {
        return Inner;

        IEnumerable<object> Inner()
        {
            yield return path.Select(_ => new PendingFile(path, overwrite: false, []));
        }
    }

    public static object AsAMethodGroup() => new Func<string, object>(FinishedFile.ReadOrigin);

    public static string AsAConstant() => DatasetNames.Member;

    public static object OffTheSurface() => typeof(Section);

    public static bool OnTheDisk() => File.Exists("");

    public static object Upwards() => typeof(TransientProblem);

    public static object Allowed() => typeof(Study);
}
