using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace HepBGpu.Kernels.Gpu;

/// <summary>Compiles a kernel for CUDA without a device, so that an assembler can check it.</summary>
internal static class PtxCompiler
{
    /// <param name="cell">The model's cell, emitted for <see cref="OpenGpu.Numbers"/>.</param>
    /// <param name="single">Whether in f32.</param>
    /// <param name="architecture">The number in sm_80.</param>
    public static string Compile(Type cell, bool single, int architecture)
    {
        using Context context = GpuPlatform.CreateContext(GpuKind.Simulator);
        using var backend = new PTXBackend(
            context,
            new CudaArchitecture(architecture / 10, architecture % 10),
            new CudaInstructionSet(7, 8),
            nvvmAPI: null!
        );
        EntryPointDescription entry = EntryPointDescription.FromExplicitlyGroupedKernel(
            GpuKernel.EntryPoint(single, cell)
        );
        return ((PTXCompiledKernel)backend.Compile(entry, KernelSpecialization.Empty)).PTXAssembly;
    }
}
