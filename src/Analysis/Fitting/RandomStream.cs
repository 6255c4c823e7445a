using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// Random numbers that depend on the seed, the round and the particle alone, so a resumed fit draws the same ones.
/// </summary>
internal sealed class RandomStream(ulong seed, int round, int particle)
{
    private readonly Func<long, int, double> fraction = UnitCube.Random(UnitCube.Key(seed, round));
    private int used;

    public double Uniform() => fraction(used++, particle);

    public double Normal() => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Uniform());
}
