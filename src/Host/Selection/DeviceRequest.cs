using HepBGpu.Host.Devices;

namespace HepBGpu.Host.Selection;

/// <summary>The options that choose a device.</summary>
/// <param name="Name">As <c>--device</c> spells it.</param>
/// <param name="IsSingle">Whether the run is in single precision.</param>
/// <param name="Threads">For the CPU path; by default one for each processor.</param>
/// <param name="Log">Told which device <c>auto</c> picked, and why.</param>
/// <param name="Range">The members that are to run; by default all.</param>
/// <param name="Catalogue">Where accelerators come from; by default they are opened anew.</param>
internal sealed record DeviceRequest(
    string Name = "auto",
    bool IsSingle = false,
    int? Threads = null,
    Action<string>? Log = null,
    (long First, long End)? Range = null,
    DeviceCatalogue? Catalogue = null
);
