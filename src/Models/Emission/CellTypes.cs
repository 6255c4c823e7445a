using System.Reflection;
using System.Reflection.Emit;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Models.Emission;

/// <summary>
/// Makes a cell's type from its code. Scenarios that differ only in their numbers and tables, as countries do, have the
/// same code. They are given one type, so that their kernel is compiled once.
/// </summary>
internal static class CellTypes
{
    private const int MostRemembered = 32;

    private static readonly List<Known> Recent = [];

    public static Type Of(Type[] contracts, List<MethodCode> methods)
    {
        Known cell;
        lock (Recent)
        {
            cell = Recent.Find(known =>
                known.Contracts.SequenceEqual(contracts)
                && known.Methods.Select(method => method.Length).SequenceEqual(methods.Select(method => method.Length))
                && known.Methods.Zip(methods).All(pair => pair.First.IsSameAs(pair.Second))
            ) ?? new Known(contracts, methods, new Lazy<Type>(() => Create(contracts, methods)));
            Recent.Remove(cell);
            Recent.Add(cell);
            Recent.RemoveRange(0, Math.Max(0, Recent.Count - MostRemembered));
        }
        return cell.Type.Value;
    }

    private static Type Create(Type[] contracts, List<MethodCode> methods)
    {
        // The kernels' internals are visible to an assembly of this name.
        var name = new AssemblyName("HepBGpu.Emitted");
        TypeBuilder cell = AssemblyBuilder
            .DefineDynamicAssembly(name, AssemblyBuilderAccess.Run)
            .DefineDynamicModule(name.Name!)
            .DefineType(
                "Cell",
                TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout,
                typeof(ValueType),
                contracts
            );
        Dictionary<string, MethodBuilder> defined = methods.ToDictionary(code => code.Name, code => Define(cell, code));
        methods.ForEach(code => code.WriteTo(defined[code.Name].GetILGenerator(), own => defined[own]));
        return cell.CreateType();
    }

    private static MethodBuilder Define(TypeBuilder cell, MethodCode code)
    {
        MethodInfo declared = code.Declared;
        MethodBuilder method = cell.DefineMethod(
            code.Name,
            MethodAttributes.Public | MethodAttributes.Static | MethodAttributes.HideBySig,
            declared.ReturnType,
            Array.ConvertAll(declared.GetParameters(), parameter => parameter.ParameterType)
        );
        method.SetImplementationFlags(
            declared.Name == nameof(ICell<>.Lagged)
                ? MethodImplAttributes.AggressiveInlining
                : MethodImplAttributes.AggressiveOptimization
        );
        method.InitLocals = false;
        if (code.Name == declared.Name)
        {
            cell.DefineMethodOverride(method, declared);
        }
        return method;
    }

    private sealed record Known(Type[] Contracts, List<MethodCode> Methods, Lazy<Type> Type);
}
