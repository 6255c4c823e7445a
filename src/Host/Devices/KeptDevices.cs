using HepBGpu.Kernels;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Devices;

/// <summary>
/// Keeps accelerators open from run to run, with the kernels that they have compiled. One that fails is closed.
/// </summary>
internal sealed class KeptDevices(DeviceCatalogue machine) : DeviceCatalogue, IDisposable
{
    private readonly Dictionary<GpuKind, List<GpuInfo>> lists = [];
    private readonly Dictionary<GpuInfo, Device> open = [];

    public override bool HasDriver(GpuKind kind) => machine.HasDriver(kind);

    public override List<GpuInfo> List(GpuKind kind) =>
        lists.TryGetValue(kind, out List<GpuInfo>? known) ? known : lists[kind] = machine.List(kind);

    public override Device Open(GpuInfo info) =>
        new Borrowed(open.TryGetValue(info, out Device? device) ? device : open[info] = machine.Open(info), () =>
            open.Remove(info)
        );

    public void Dispose() => open.Values.ToList().ForEach(device => device.Dispose());

    private sealed class Borrowed(Device device, Func<bool> forget) : Device
    {
        public override string Name => device.Name;
        public override string Description => device.Description;
        public override bool HasDouble => device.HasDouble;
        public override int Workers => device.Workers;
        public override long BatchBytes => device.BatchBytes;

        public override int MembersAtOnce(bool single) => device.MembersAtOnce(single);

        public override int MembersAtOnce(bool single, long share) => device.MembersAtOnce(single, share);

        public override IRunner CreateRunner(TransientProblem problem, bool single) =>
            device.CreateRunner(problem, single);

        public override void Dispose()
        {
            if (HasFailed && forget())
            {
                device.Dispose();
            }
            base.Dispose();
        }
    }
}
