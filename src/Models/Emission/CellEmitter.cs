using System.Reflection;
using System.Reflection.Emit;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;

namespace HepBGpu.Models.Emission;

/// <summary>
/// Emits a model's <see cref="ICell{TView}"/> struct, which the JIT or ILGPU then compiles into the kernel.
/// </summary>
internal sealed class CellEmitter
{
    // The arguments of the routines.
    private const int Member = 0,
        ElementRecord = 1,
        State = 2,
        Choice = 3,
        JumpAxis = 2;

    /// <summary>The JIT does not optimise a method past a certain size.</summary>
    private const int CompartmentsOfMethod = 32,
        LongestUnrolled = 600;

    private readonly CellProgram program;
    private readonly Workspace workspace;
    private readonly NumberType numbers;
    private readonly Algebra algebra;
    private readonly List<MethodCode> methods = [];

    /// <summary>What only local code reads: the uniforms, the columns, and the compartments at a node.</summary>
    private readonly Dictionary<Expr, Place> atNode = [];

    /// <summary>Stands for the width of the element in hand.</summary>
    private readonly Expr width;

    /// <summary>Whether the local arithmetic is too long to be written out for each node.</summary>
    private readonly bool isLong;

    private CellEmitter(CellProgram program, Workspace workspace, NumberType numbers)
    {
        (this.program, this.workspace, this.numbers, algebra) = (program, workspace, numbers, program.Model.Algebra);

        isLong =
            CellProgram
                .Walk(program.Balances.SelectMany(balance => (Expr[])[balance.Gain, balance.Loss]), node =>
                    !node.Has(Varies.LocalState)
                )
                .Count > LongestUnrolled;

        atNode[width = algebra.Compartment(-4, Axis.Age)] = new(Member, Slot.Width);
        atNode[program.Pulses.GroupHere] = new(ElementRecord, Element.Tag);
        for (int index = 0; index < program.Uniforms.Count; index++)
        {
            atNode[program.Uniforms[index]] = new(Member, workspace.Uniforms + index);
        }
        for (int index = 0; index < program.Axes.Length; index++)
        {
            AxisProgram axis = program.Axes[index];
            int slot = workspace.Layout.Axis(index).SharedStill - Element.ColumnLength;
            axis.AllColumns.ForEach(column =>
                atNode[algebra.Tabulated(column)] = new(ElementRecord, slot += Element.ColumnLength, ByNode: true)
            );
            for (int own = 0; own < axis.Compartments.Count; own++)
            {
                atNode[axis.Compartments[own].Symbol] = new(State, own * Element.CompartmentLength, ByNode: true);
            }
        }
    }

    private Type Contract => typeof(ICell<>).MakeGenericType(numbers.View);
    private Type RatesContract => typeof(IRates<,>).MakeGenericType(numbers.Value, numbers.View);
    private bool HoldsRates => !numbers.IsVector;
    private Layout Layout => workspace.Layout;

    public static Type Emit(CellProgram program, Workspace workspace, NumberType numbers) =>
        new CellEmitter(program, workspace, numbers).Emit();

    private Type Emit()
    {
        StoreAll(nameof(ICell<>.Couple), [.. program.Uniforms, .. program.Inflows], index =>
            index < program.Uniforms.Count ? workspace.Uniforms + index : CarryOf(index - program.Uniforms.Count).Slot
        );
        StoreAll(nameof(ICell<>.Watch), [.. program.Watched, .. program.Sizes], index => Layout.Watching + index);
        EmitLosses();
        EmitGains(HoldsRates ? program.Unstructured : program.Compartments.Count);
        if (HoldsRates)
        {
            EmitRates();
        }
        EmitIntegrate();
        EmitJump();

        var code = new ValueEmitter(Implement(nameof(ICell<>.LagRates)), numbers, FindLocal);
        code.Switch(Choice, 0, program.Axes.Length, axis => code.ForEachNode(isLong: true, () =>
            {
                code.Share([program.Axes[axis].LagRate]);
                code.Store(new(Member, Slot.Gain, ByNode: true), program.Axes[axis].LagRate);
            }));

        MethodCode il = Implement(nameof(ICell<>.Lagged));
        int[] lagged = [.. program.Axes.SelectMany(axis => axis.Lagged).DefaultIfEmpty()];
        new ValueEmitter(il, numbers, FindLocal).Switch(0, 0, lagged.Length, index =>
            il.Emit(OpCodes.Ldc_I4, lagged[index])
        );
        return CellTypes.Of(HoldsRates ? [Contract, RatesContract] : [Contract], methods);
    }

    private Place? FindGlobal(Expr node) => workspace.Slots.TryGetValue(node, out int slot) ? new(Member, slot) : null;

    private Place? FindLocal(Expr node) => atNode.GetValueOrDefault(node) ?? FindGlobal(node);

    /// <summary>Of a structured compartment, counted from the first such.</summary>
    private Place CarryOf(int own) =>
        new(Member, Layout.Equations + (program.Unstructured + own) * Equation.Length + Equation.Carry);

    private Place LossOf(int compartment) =>
        new(
            Member,
            Layout.Equations + compartment * Equation.Length + Equation.Loss,
            compartment >= program.Unstructured
        );

    private void StoreAll(string routine, Expr[] values, Func<int, int> slotOf)
    {
        MethodCode il = Implement(routine);
        var code = new ValueEmitter(il, numbers, FindGlobal);
        code.Share(values);
        for (int index = 0; index < values.Length; index++)
        {
            code.Store(new(Member, slotOf(index)), values[index]);
        }
        il.Emit(OpCodes.Ret);
    }

    private void EmitLosses()
    {
        var code = new ValueEmitter(Implement(nameof(ICell<>.Losses)), numbers, FindLocal);
        code.Switch(Choice, 0, program.Axes.Length, index =>
        {
            AxisProgram axis = program.Axes[index];
            List<int> stored =
            [
                .. Enumerable.Range(axis.FirstCompartment, axis.Compartments.Count).Where(IsLossStored),
            ];
            List<Expr> losses = stored.ConvertAll(compartment => program.Balances[compartment].Loss);
            code.KeepUniform(HoldsRates && !isLong ? losses : []);
            code.ForEachNode(isLong, () =>
            {
                code.Share(losses);
                stored.ForEach(compartment => code.Store(LossOf(compartment), program.Balances[compartment].Loss));
            });
        });
    }

    private bool IsLossStored(int compartment) =>
        !HoldsRates || program.Balances[compartment].Loss.Has(Varies.LocalState);

    private void EmitRates()
    {
        MethodCode il = Implement(nameof(IRates<,>.Rates));
        var code = new ValueEmitter(il, numbers, FindLocal);
        Type rate = typeof(Rate<>).MakeGenericType(numbers.Value);
        int count = program.Compartments.Count - program.Unstructured;
        code.Switch(Choice, program.Unstructured, Math.Max(count, 1), compartment =>
        {
            (Expr gain, Expr loss) =
                count == 0 ? new(algebra.Number(0), algebra.Number(0)) : program.Balances[compartment];
            bool isStored = count > 0 && IsLossStored(compartment);
            Expr[] computed = isStored ? [gain] : [gain, loss];
            code.KeepUniform(computed);
            code.ForEachNode(isLong: false, () =>
            {
                code.Share(computed);
                Array.ForEach(computed, code.Push);
                if (isStored)
                {
                    code.Load(LossOf(compartment));
                }
                il.Emit(OpCodes.Newobj, rate.GetConstructors()[0]);
            });
            il.Emit(OpCodes.Newobj, typeof(Four<>).MakeGenericType(rate).GetConstructors()[0]);
        });
    }

    /// <summary>Each method takes some compartments, and passes the later ones on to the next.</summary>
    private void EmitGains(int compartments)
    {
        const string Name = nameof(ICell<>.Gains);
        MethodCode il = Implement(Name);
        for (int first = 0; first < compartments; first += CompartmentsOfMethod)
        {
            int count = Math.Min(CompartmentsOfMethod, compartments - first);
            MethodCode? next = first + count < compartments ? Implement(Name, $"{Name}From{first + count}") : null;
            if (next is not null)
            {
                CodeLabel own = il.DefineLabel();
                il.Emit(OpCodes.Ldarg, (short)Choice);
                il.Emit(OpCodes.Ldc_I4, first + count);
                il.Emit(OpCodes.Blt, own);
                for (short argument = 0; argument <= Choice; argument++)
                {
                    il.Emit(OpCodes.Ldarg, argument);
                }
                il.Emit(OpCodes.Call, new OwnMethod(next.Name));
                il.Emit(OpCodes.Ret);
                il.MarkLabel(own);
            }
            EmitGains(il, first, count);
            il = next ?? il;
        }
        if (compartments == 0)
        {
            il.Emit(OpCodes.Ret);
        }
    }

    private void EmitGains(MethodCode il, int first, int count)
    {
        bool byNode = false;
        var code = new ValueEmitter(il, numbers, node => byNode ? FindLocal(node) : FindGlobal(node));
        code.Switch(Choice, first, count, compartment =>
        {
            byNode = compartment >= program.Unstructured;
            (Expr gain, Expr loss) = program.Balances[compartment];
            if (byNode)
            {
                code.ForEachNode(isLong, () =>
                {
                    code.Share([gain]);
                    code.Store(new(Member, Slot.Gain, ByNode: true), gain);
                });
            }
            else
            {
                code.Share([gain, loss]);
                code.Store(new(Member, Slot.Gain), gain);
                code.Store(LossOf(compartment), loss);
            }
        });
    }

    /// <summary>First each integrand at the nodes, then the sums.</summary>
    private void EmitIntegrate()
    {
        var code = new ValueEmitter(Implement(nameof(ICell<>.Integrate)), numbers, FindLocal);
        code.Switch(Choice, 0, program.Axes.Length, axis =>
        {
            List<Expr> moments = program.Variables.FindAll(moment =>
                moment.Op == Op.Moment && moment.Axis == program.Axes[axis].Axis && moment[0].Op != Op.Pulse
            );
            List<Expr> integrands = [.. moments.Select(moment => moment[1]).Distinct()];
            bool IsPlain(Expr integrand) => atNode.GetValueOrDefault(integrand)?.ByNode == true;
            Place PlaceOf(Expr integrand) =>
                IsPlain(integrand)
                    ? atNode[integrand]
                    : new(Member, workspace.Integrands + integrands.IndexOf(integrand) * Element.Nodes, ByNode: true);
            List<Expr> computed = integrands.FindAll(integrand => !IsPlain(integrand));
            code.ForEachNode(isLong, () =>
            {
                code.Share(computed);
                computed.ForEach(integrand => code.Store(PlaceOf(integrand), integrand));
            });
            Expr outer = algebra.Multiply(algebra.Number(Gauss.W0), width);
            Expr inner = algebra.Multiply(algebra.Number(Gauss.W1), width);
            Expr[] weights = [outer, inner, inner, outer];
            code.Keep(weights);
            foreach (Expr integrand in integrands)
            {
                Expr[] weighted =
                [
                    .. weights.Select((weight, node) => algebra.Multiply(weight, Read(PlaceOf(integrand), node))),
                ];
                List<Expr> own = moments.FindAll(moment => moment[1] == integrand);
                code.Keep(own.Count > 1 ? weighted : []);
                own.ForEach(moment => code.Accumulate(SumOf(moment), outer, Quadrature(moment[0], weighted)));
            }
        });
    }

    private Expr Quadrature(Expr column, Expr[] weighted) =>
        weighted
            .Select(
                (value, node) =>
                    column.Is(1) ? value : algebra.Multiply(value, Read(atNode[algebra.Tabulated(column)], node))
            )
            .Aggregate(algebra.Add);

    /// <summary>A stand-in for what is in a place at one node.</summary>
    private Expr Read(Place place, int node)
    {
        Expr value = algebra.Compartment(-5 - atNode.Count, Axis.Age);
        atNode[value] = new(place.Argument, place.Slot + node);
        return value;
    }

    /// <summary>Here a compartment is its carry.</summary>
    private void EmitJump()
    {
        List<Expr> symbols = program.Compartments[program.Unstructured..].ConvertAll(compartment => compartment.Symbol);
        var code = new ValueEmitter(Implement(nameof(ICell<>.Jump)), numbers, node =>
            symbols.IndexOf(node) is >= 0 and int own ? CarryOf(own) : FindLocal(node)
        );
        code.Switch(JumpAxis, 0, program.Axes.Length, index =>
        {
            AxisProgram axis = program.Axes[index];
            foreach (
                Expr moment in program.Variables.Where(moment =>
                    moment.Op == Op.Moment && moment.Axis == axis.Axis && moment[0].Op == Op.Pulse
                )
            )
            {
                code.Accumulate(SumOf(moment), program.Pulses.Acts(moment[0]), moment[1]);
            }
            int first = axis.FirstCompartment - program.Unstructured;
            Expr[] jumps = program.Jumps[first..(first + axis.Compartments.Count)];
            code.Share(jumps);
            code.Keep(jumps.Where(jump => !jump.Is(0)));
            for (int own = 0; own < jumps.Length; own++)
            {
                if (!jumps[own].Is(0))
                {
                    code.Accumulate(CarryOf(first + own), program.Pulses.GroupHere, jumps[own]);
                }
            }
        });
    }

    private Place SumOf(Expr moment) => FindGlobal(moment)!;

    private MethodInfo Declared(string routine) => Contract.GetMethod(routine) ?? RatesContract.GetMethod(routine)!;

    private MethodCode Implement(string routine, string? name = null)
    {
        methods.Add(new MethodCode(name ?? routine, Declared(routine)));
        return methods[^1];
    }
}
