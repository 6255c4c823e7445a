using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;

namespace HepBGpu;

/// <summary>Solves a scenario's members in memory, on devices that stay open from one call to the next.</summary>
internal sealed class Simulator(Scenario scenario, RunOptions options, CancellationToken cancellation) : IDisposable
{
    private readonly DeviceSet devices = DeviceChoice.Choose(scenario.Problem, options.DeviceRequest, cancellation);

    /// <summary>The design's first members, in order. Leaving the loop stops the work.</summary>
    public IEnumerable<MemberResult> Solve(long members)
    {
        using var ensemble = new Ensemble(scenario.Problem, devices, options.IsSingle, 0, members, cancellation);
        while (ensemble.Next() is Batch batch)
        {
            foreach (MemberResult member in MemberResult.In(scenario.Problem, batch))
            {
                yield return member;
            }
        }
    }

    public string Device => devices.Description;

    public void Dispose() => devices.Dispose();
}
