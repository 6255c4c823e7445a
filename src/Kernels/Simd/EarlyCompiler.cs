using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Simd;

/// <summary>
/// Compiles a kernel's methods on a spare core before their first call. They are generic over structs, so publishing
/// cannot precompile them, and compiling is a large part of a short run.
/// </summary>
internal static class EarlyCompiler
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static;

    private static readonly ConcurrentDictionary<Type, bool> Begun = new();

    public static bool HasBegun(Type type) => Begun.ContainsKey(type);

    public static void Begin(ThreadStart work)
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(work) { IsBackground = true }.Start();
        }
    }

    public static void Compile(Type type)
    {
        RuntimeTypeHandle[] arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
        foreach (MethodInfo method in Begun.TryAdd(type, true) ? type.GetMethods(Own) : [])
        {
            if (
                !method.IsGenericMethod
                && method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization)
            )
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
            }
        }
    }
}
