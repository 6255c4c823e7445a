using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;

namespace HepBGpu;

/// <summary>The floating-point format of the arithmetic. Results are always stored as doubles.</summary>
public enum Precision
{
    /// <summary>Double precision.</summary>
    F64,

    /// <summary>Single precision, for the members whose tolerance allows it.</summary>
    F32,
}

/// <summary>Where and how a scenario is run. None of these changes what is solved for a member.</summary>
public sealed class RunOptions
{
    /// <summary>
    /// <c>auto</c>, <c>cpu</c>, <c>cuda[:N]</c>, <c>opencl[:N]</c> or <c>ilgpu-cpu</c>; several may be joined with
    /// commas.
    /// </summary>
    public string Device { get; init; } = "auto";

    /// <summary>The format of the arithmetic.</summary>
    public Precision Precision { get; init; }

    /// <summary>Threads for the CPU path; by default one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Whether an existing output file may be replaced.</summary>
    public bool Overwrite { get; init; }

    /// <summary>
    /// Whether to go on from the checkpoint of a stopped run. Without one the run starts afresh, unless the output is
    /// already the finished result of the same inputs.
    /// </summary>
    public bool Resume { get; init; }

    /// <summary>How often finished members are made safe on disk. Zero keeps no checkpoint.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>The part of the sweep to run; by default all of it.</summary>
    public Shard? Shard { get; init; }

    /// <summary>Told how many members are done, those of a checkpoint included, as each batch finishes.</summary>
    public IProgress<long>? Progress { get; init; }

    /// <summary>Given notes and warnings, such as which device was picked and why.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Told how many members a checkpoint holds, before any more are run.</summary>
    internal Action<long>? Resuming { get; init; }

    /// <summary>
    /// Told between batches how many members are solved, which runs ahead of those that are done in order.
    /// </summary>
    internal Action<long>? Solving { get; init; }

    /// <summary>Where accelerators come from; by default each run opens and closes its own.</summary>
    internal DeviceCatalogue? Catalogue { get; init; }

    internal bool IsSingle => Precision == Precision.F32;

    internal DeviceRequest DeviceRequest => new(Device, IsSingle, Threads, Log, Catalogue: Catalogue);
}
