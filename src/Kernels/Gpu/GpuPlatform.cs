using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace HepBGpu.Kernels.Gpu;

/// <summary>Sets up ILGPU, and lists what it finds.</summary>
internal static class GpuPlatform
{
    private static readonly Lock Listing = new();

    static GpuPlatform()
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) => name switch
                {
                    _ when name.Contains("OpenCL", StringComparison.OrdinalIgnoreCase) => GpuDrivers.Load(
                        GpuKind.OpenCL
                    ),
                    "cuda" or "libcuda" => GpuDrivers.Load(GpuKind.Cuda),
                    _ => 0,
                });
        }
        catch (InvalidOperationException)
        {
            // The host program has set a resolver of its own.
        }
    }

    public static List<GpuInfo> List(GpuKind kind)
    {
        using Context context = CreateContext(kind);
        return
        [
            .. DevicesOf(context, kind)
                .Select(
                    (device, index) =>
                        new GpuInfo(
                            kind,
                            index,
                            kind == GpuKind.Simulator ? "ILGPU's simulator, for debugging kernels" : device.Name.Trim(),
                            device.MemorySize,
                            device is not CLDevice { Capabilities.Float64: false },
                            device is CPUDevice or CLDevice { DeviceType: CLDeviceType.CL_DEVICE_TYPE_CPU },
                            device switch
                            {
                                CLDevice { Capabilities.GenericAddressSpace: false } =>
                                    "its driver lacks OpenCL's generic address space. "
                                        + "Update the driver (PoCL needs version 6), or use CUDA",
                                CudaDevice { Architecture: null } or CudaDevice { InstructionSet: null } =>
                                    "ILGPU does not know this card or driver version",
                                _ => null,
                            }
                        )
                ),
        ];
    }

    public static Context CreateContext(GpuKind kind)
    {
        // While PoCL starts for one thread, it tells another that there is no device.
        lock (Listing)
        {
            return Build(kind);
        }
    }

    private static Context Build(GpuKind kind) =>
        Context.Create(builder =>
        {
            builder.EnableAlgorithms().Inlining(InliningMode.Aggressive).Optimize(OptimizationLevel.O2);
            _ = kind switch
            {
                GpuKind.Cuda => builder.Cuda(_ => true),
                GpuKind.OpenCL => builder.OpenCL(_ => true),

                // The simulator starts a thread of the host for each of a group's, so its group is small.
                _ => builder.CPU(
                    new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 2, numMultiprocessors: 1)
                ),
            };
        });

    public static Device[] DevicesOf(Context context, GpuKind kind) =>
        [
            .. context.Devices.Where(device =>
                device.AcceleratorType
                == kind switch
                {
                    GpuKind.Cuda => AcceleratorType.Cuda,
                    GpuKind.OpenCL => AcceleratorType.OpenCL,
                    _ => AcceleratorType.CPU,
                }
            ),
        ];
}
