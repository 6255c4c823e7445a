using HepBGpu.Kernels;
using HepBGpu.Solver;

namespace HepBGpu.Host.Devices;

/// <summary>Something that runs kernels, and how it likes its work cut up.</summary>
internal abstract class Device : IDisposable
{
    /// <summary>As <c>--device</c> spells it.</summary>
    public abstract string Name { get; }
    public abstract string Description { get; }
    public abstract bool HasDouble { get; }

    /// <summary>The host threads that feed it.</summary>
    public abstract int Workers { get; }

    /// <summary>Host memory for the results of one batch.</summary>
    public abstract long BatchBytes { get; }

    /// <summary>Whether it has failed, in its check or in a run.</summary>
    public bool HasFailed { get; set; }

    /// <summary>The fewest members that keep one worker's share of the device busy.</summary>
    public abstract int MembersAtOnce(bool single);

    /// <summary>The same where a short sweep leaves a worker only so many.</summary>
    public virtual int MembersAtOnce(bool single, long share) => MembersAtOnce(single);

    /// <summary>Whether so many members can be on two levels at once, as <see cref="KernelPlan.Beside"/>.</summary>
    public virtual bool TakesTwoLevels(int members, bool single) => false;

    public abstract IRunner CreateRunner(TransientProblem problem, bool single);

    public virtual void Dispose() { }
}
