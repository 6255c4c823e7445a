using System.Collections;

namespace HepBGpu.Host.Devices;

/// <summary>The devices that share one run, those that have failed included.</summary>
internal sealed class DeviceSet : IEnumerable<Device>, IDisposable
{
    private readonly HashSet<Device> retired = [];

    /// <summary>Replaced, never changed, since a worker may add the CPU while another thread reads.</summary>
    public List<Device> Members { get; private set; } = [];
    public List<Device> Working => Members.FindAll(device => !retired.Contains(device));

    /// <summary>As <c>--device</c> spells them.</summary>
    public string Names => string.Join(',', Members.Select(device => device.Name));
    public string Description => string.Join(" + ", Members.Select(device => $"{device.Name} ({device.Description})"));

    /// <summary>The options of the CPU path, which takes up what the last device leaves.</summary>
    public int? Threads { get; set; }

    /// <summary>Whether the CPU then does all the rest, as under <c>auto</c>.</summary>
    public bool FallsBack { get; set; }

    /// <summary>Told when a device fails and the run goes on.</summary>
    public Action<string>? Log { get; set; }

    /// <summary>Why the last device failed.</summary>
    public DeviceException? Failure { get; private set; }

    public void Add(Device device) => Members = [.. Members, device];

    public void Retire(Device device, DeviceException failure)
    {
        retired.Add(device);
        (device.HasFailed, Failure) = (true, failure);
    }

    public Device AddCpu()
    {
        Add(new CpuDevice(Threads));
        if (!FallsBack)
        {
            retired.Add(Members[^1]);
        }
        return Members[^1];
    }

    public IEnumerator<Device> GetEnumerator() => Members.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => Members.ForEach(device => device.Dispose());
}
