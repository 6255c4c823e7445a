using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Sensitivity;

/// <summary>
/// One outcome of every member of a sweep, with the parameters of those members that were drawn independently.
/// </summary>
internal sealed class Responses
{
    /// <summary>The numbers that may be held: 1 GB.</summary>
    private const long MostValues = 1 << 27;

    private int added;
    private int independent;

    public Responses(string[] names, long members, bool isSaltelli, double? year)
    {
        (Names, IsSaltelli, Year) = (names, isSaltelli, year);
        long points = isSaltelli ? 2 * members / SaltelliDesign.GroupSize(names.Length) : members;
        if (members + 2 * points * (names.Length + 1) > MostValues)
        {
            throw new InputException(
                $"{members} members of {names.Length} parameters would need more than 1 GB of memory, "
                    + "and far fewer give narrow intervals. Lower --samples."
            );
        }
        Outputs = new double[members];
        IndependentOutputs = new double[points];
        Inputs = Array.ConvertAll(names, _ => new double[points]);
    }

    public string[] Names { get; }
    public bool IsSaltelli { get; }

    /// <summary>When the outcome is taken, if it is a series.</summary>
    public double? Year { get; }

    /// <summary>NaN where the member failed.</summary>
    public double[] Outputs { get; }
    public double[][] Inputs { get; }
    public double[] IndependentOutputs { get; }
    public SortedDictionary<MemberStatus, Failure> Failures { get; } = [];

    /// <summary>The mean over solved members of the bound on the outcome's numerical error.</summary>
    public double Noise { get; private set; }

    public long Failed => Failures.Values.Sum(failure => failure.Count);

    /// <summary>Groups of a Saltelli design; otherwise members.</summary>
    public int Samples => IsSaltelli ? IndependentOutputs.Length / 2 : Outputs.Length;

    /// <summary>Takes the members in order.</summary>
    public void Add(ReadOnlySpan<double> parameters, MemberStatus status, double output, double error)
    {
        if (status == MemberStatus.Ok)
        {
            Noise += ((double.IsFinite(error) ? error : 0) - Noise) / (added + 1 - (Failures.Count == 0 ? 0 : Failed));
        }
        else
        {
            output = double.NaN;
            Failures[status] = Failures.TryGetValue(status, out Failure? earlier)
                ? earlier with
                {
                    Count = earlier.Count + 1,
                }
                : new Failure(1, parameters.ToArray());
        }
        if (!IsSaltelli || added % SaltelliDesign.GroupSize(Names.Length) < 2)
        {
            for (int parameter = 0; parameter < Names.Length; parameter++)
            {
                Inputs[parameter][independent] = parameters[parameter];
            }
            IndependentOutputs[independent++] = output;
        }
        Outputs[added++] = output;
    }

    /// <summary>How many members failed for one cause, and the parameters of the first.</summary>
    internal sealed record Failure(long Count, double[] First)
    {
        /// <summary>What is known beyond the status.</summary>
        public string? Cause { get; set; }
    }
}
