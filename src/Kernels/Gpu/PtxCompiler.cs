using HepBGpu.Kernels.Arithmetic;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace HepBGpu.Kernels.Gpu;

/// <summary>Compiles a kernel for CUDA without a device, so that an assembler can check it.</summary>
internal static class PtxCompiler
{
    /// <param name="cell">The model's cell, emitted for <see cref="NumberType.Scalar"/>.</param>
    /// <param name="single">Whether in f32.</param>
    /// <param name="onChip">Whether the state lives in shared memory.</param>
    /// <param name="architecture">The number in sm_80.</param>
    public static string Compile(Type cell, bool single, bool onChip, int architecture)
    {
        using Context context = GpuPlatform.CreateContext(GpuKind.Simulator);
        using var backend = new PTXBackend(
            context,
            new CudaArchitecture(architecture / 10, architecture % 10),
            new CudaInstructionSet(7, 8),
            nvvmAPI: null!
        );
        EntryPointDescription entry = EntryPointDescription.FromExplicitlyGroupedKernel(
            GpuKernel.EntryPoint(
                GpuKernel.Arguments(single, hasWarps: true, cell),
                onChip ? typeof(OnChip) : typeof(InGlobal)
            )
        );
        return ((PTXCompiledKernel)backend.Compile(entry, KernelSpecialization.Empty)).PTXAssembly;
    }
}
