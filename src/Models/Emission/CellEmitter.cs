using System.Reflection;
using System.Reflection.Emit;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;

namespace HepBGpu.Models.Emission;

/// <summary>
/// Emits a model's <see cref="ICell{T}"/> struct, which the JIT or ILGPU then compiles into the kernel.
/// </summary>
internal static class CellEmitter
{
    public static Type Emit(CellProgram program, NumberType numbers)
    {
        // The kernels' internals are visible to an assembly of this name.
        var name = new AssemblyName("HepBGpu.Emitted");
        ModuleBuilder module = AssemblyBuilder
            .DefineDynamicAssembly(name, AssemblyBuilderAccess.Run)
            .DefineDynamicModule(name.Name!);
        TypeBuilder cell = module.DefineType(
            "Cell",
            TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout,
            typeof(ValueType),
            [typeof(ICell<>).MakeGenericType(numbers.Value)]
        );

        Define(nameof(ICell<>.Couple), []).PublishAll(program.Inflows, program.Uniforms);
        Define(nameof(ICell<>.Observe), []).PublishAll(program.Inflows, program.Recorded);
        Define(nameof(ICell<>.Advance), [typeof(int)]).AdvanceAll();
        return cell.CreateType();

        RoutineEmitter Define(string method, Type[] moreParameters)
        {
            MethodBuilder builder = cell.DefineMethod(
                method,
                MethodAttributes.Public
                    | MethodAttributes.Virtual
                    | MethodAttributes.Final
                    | MethodAttributes.NewSlot
                    | MethodAttributes.HideBySig
            );
            GenericTypeParameterBuilder accessor = builder.DefineGenericParameters("TPort")[0];
            accessor.SetGenericParameterAttributes(
                GenericParameterAttributes.NotNullableValueTypeConstraint
                    | GenericParameterAttributes.DefaultConstructorConstraint
            );
            accessor.SetBaseTypeConstraint(typeof(ValueType));
            accessor.SetInterfaceConstraints(typeof(IStateAccessor<>).MakeGenericType(numbers.Value));
            builder.SetSignature(typeof(void), null, null, [accessor.MakeByRefType(), .. moreParameters], null, null);
            builder.SetImplementationFlags(MethodImplAttributes.AggressiveOptimization);
            builder.InitLocals = false;
            return new RoutineEmitter(program, new ValueEmitter(builder.GetILGenerator(), numbers, accessor));
        }
    }

    /// <summary>Lays out one method: which loops it has, and what is computed inside and outside them.</summary>
    private sealed class RoutineEmitter(CellProgram program, ValueEmitter code)
    {
        private readonly Dictionary<Expr, int> passes = [];

        public void PublishAll(IReadOnlyList<Expr> inflows, IReadOnlyList<Expr> values)
        {
            // An integrand that holds another integral waits for a later pass over the nodes.
            List<Expr> moments = CellProgram.Walk([.. inflows, .. values]).FindAll(node => node.Op == Op.Moment);
            foreach (Expr moment in moments)
            {
                passes[moment] =
                    1
                    + CellProgram
                        .Walk([moment[1]])
                        .Where(passes.ContainsKey)
                        .Select(inner => passes[inner])
                        .DefaultIfEmpty()
                        .Max();
            }
            foreach (IGrouping<int, Expr> pass in moments.GroupBy(moment => passes[moment]).OrderBy(pass => pass.Key))
            {
                for (int axis = 0; axis < program.Axes.Count; axis++)
                {
                    Integrate(axis, [.. pass.Where(moment => moment.Axis == program.Axes[axis].Axis)]);
                }
            }

            code.Share([.. inflows, .. values], LoadUniform);
            foreach (
                (int slot, Expr value) in inflows
                    .Select((value, slot) => (slot, value))
                    .Concat(values.Select((value, index) => (program.FirstModelSlot + index, value)))
            )
            {
                code.Publish(slot, () => code.Push(value, LoadUniform));
            }
            code.Return();
        }

        public void AdvanceAll()
        {
            for (int axis = 0; axis < program.Axes.Count; axis++)
            {
                AxisProgram nodeSet = program.Axes[axis];
                code.WhereAxisIs(axis, () =>
                {
                    code.Keep(UniformParts(nodeSet.Slopes), LoadPublished);
                    Loop(axis, () =>
                    {
                        // A slope overwrites the stage value that it came from, so all are read first.
                        code.Keep(nodeSet.Compartments.Select(compartment => compartment.Symbol), node =>
                            LoadLocal(nodeSet, node)
                        );
                        code.Share(nodeSet.Slopes, node => LoadLocal(nodeSet, node));
                        for (int index = 0; index < nodeSet.Slopes.Length; index++)
                        {
                            code.CallAccessor(nameof(IStateAccessor<>.Slope), [index], () =>
                                code.Push(nodeSet.Slopes[index], node => LoadLocal(nodeSet, node))
                            );
                        }
                    });
                });
            }
            code.Return();
        }

        private void Integrate(int axis, Expr[] moments)
        {
            if (moments.Length == 0)
            {
                return;
            }
            AxisProgram nodeSet = program.Axes[axis];
            Expr[] integrands = Array.ConvertAll(moments, moment => moment[1]);
            code.Share(UniformParts(integrands), LoadUniform);
            code.Keep(UniformParts(integrands), LoadUniform);
            foreach (Expr moment in moments)
            {
                code.Assign(moment, () => code.PushNumber(0));
            }
            Loop(axis, () =>
            {
                code.Share(integrands, node => LoadLocal(nodeSet, node));
                foreach (Expr moment in moments)
                {
                    code.Assign(moment, () =>
                    {
                        LoadColumn(nodeSet, new Column(moment[0], IsWeight: true));
                        code.Push(moment[1], node => LoadLocal(nodeSet, node));
                        code.Push(moment, LoadUniform);
                        code.Call(nameof(IArithmetic<>.MultiplyAdd));
                    });
                }
            });
            foreach (Expr moment in moments)
            {
                code.Assign(moment, () =>
                    code.CallAccessor(nameof(IStateAccessor<>.Sum), [], () => code.Push(moment, LoadUniform))
                );
            }
        }

        private static List<Expr> UniformParts(Expr[] roots) =>
            CellProgram
                .Walk(roots, node => !node.Has(Varies.LocalState))
                .FindAll(node => !node.Has(Varies.LocalState) && node.Op != Op.Number);

        private void Loop(int axis, Action body)
        {
            int[] entries =
            [
                program.Axes[axis].Compartments.Count,
                .. program.Axes[axis].Columns.Select(columns => columns.Count),
            ];
            code.CallAccessor(nameof(IStateAccessor<>.Open), [axis, .. entries]);
            code.While(
                () => code.CallAccessor(nameof(IStateAccessor<>.HasNode), []),
                () =>
                {
                    body();
                    code.CallAccessor(nameof(IStateAccessor<>.MoveNext), entries);
                }
            );
        }

        private bool LoadPublished(Expr node) =>
            program.Uniforms.IndexOf(node) is >= 0 and int index
                ? code.Load(Region.Published, program.FirstModelSlot + index)
                : LoadUniform(node);

        private bool LoadUniform(Expr node) =>
            node switch
            {
                { Varies: Varies.Parameters } => code.Load(Region.Constant, program.Constants.IndexOf(node)),
                { Op: Op.Compartment } => code.CallAccessor(
                    nameof(IStateAccessor<>.Unstructured),
                    [program.Compartments.FindIndex(compartment => compartment.Symbol == node)]
                ),
                { Op: Op.Tabulated } => program.IsSwept(node[0])
                    ? code.CallAccessor(
                        nameof(IStateAccessor<>.MemberTimeFactor),
                        [program.MemberTimeFactors.Count, program.MemberTimeFactors.IndexOf(node[0])]
                    )
                    : code.CallAccessor(
                        nameof(IStateAccessor<>.SharedTimeFactor),
                        [program.SharedTimeFactors.Count, program.SharedTimeFactors.IndexOf(node[0])]
                    ),
                _ => false,
            };

        private bool LoadLocal(AxisProgram nodeSet, Expr node) =>
            node.Op switch
            {
                Op.Compartment => code.Load(
                    Region.State,
                    nodeSet.Compartments.FindIndex(compartment => compartment.Symbol == node)
                ),
                Op.Tabulated => LoadColumn(nodeSet, new Column(node[0], IsWeight: false)),
                _ => false,
            };

        private bool LoadColumn(AxisProgram nodeSet, Column column)
        {
            TableKind kind = program.KindOf(column.Function);
            return code.Load((Region)kind, nodeSet.Columns[(int)kind].IndexOf(column));
        }
    }
}
