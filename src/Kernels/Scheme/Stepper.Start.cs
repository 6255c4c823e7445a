using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

// The first stage of an attempt, which is explicit: the moments and slopes of the state as it stands.
internal partial struct Stepper<T, TView, TCell, TSolver>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void TakeSlopes()
    {
        for (int index = 0; index < Layout.Unstructured; index++)
        {
            Member[Layout.Values + index] = TallyAt(index)[Tally.Total] = VariableAt(index)[0];
        }
        for (int pass = 0; pass <= Layout.Passes; pass++)
        {
            TCell.Couple(Member);
            if (pass < Layout.Passes)
            {
                TakeMoments();
            }
        }
        for (int index = 0; index < Layout.Variables; index++)
        {
            TView variable = VariableAt(index);
            variable[0] = Member[Layout.Values + index];
            if (index < Layout.Unstructured)
            {
                TCell.Gains(Member, Member, Member, index);
                variable[Variable.Slope] = Member[Slot.Gain] - EquationAt(index)[Equation.Loss] * variable[0];
            }
        }
        for (int compartment = Layout.Unstructured; compartment < Layout.Compartments; compartment++)
        {
            TallyAt(compartment)[Tally.Total] = 0;
            TallyAt(compartment)[Tally.FirstInflow] = EquationAt(compartment)[Equation.Carry];
        }
        Member[Slot.LagRate] = 0;
        for (int axis = 0; axis < 2; axis++)
        {
            TakeSlopes(axis);
        }
        for (int compartment = 0; compartment < Layout.Compartments; compartment++)
        {
            TView tally = TallyAt(compartment);
            tally[Tally.Deficit] = T.Max(-tally[Tally.Total], tally[Tally.Deficit]);
            tally[Tally.Peak] = T.Max(T.Abs(tally[Tally.Total]), tally[Tally.Peak]);
            Member[Slot.Poison] += 0 * tally[Tally.Total];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void TakeMoments()
    {
        ClearMoments();
        for (int index = 0; index < 2; index++)
        {
            AxisLayout axis = Layout.Axis(index);
            TView element = Member.At(axis.Elements);
            TView younger = element;
            for (int left = ElementsOn(index); left > 0; left--, element = element.At(axis.ElementLength))
            {
                if (T.Any(element[Element.Tag]))
                {
                    for (int own = 0; own < axis.Compartments; own++)
                    {
                        TView u = younger.At(Element.State + own * Element.CompartmentLength);
                        EquationAt(axis.FirstCompartment + own)[Equation.Carry] = ElementEquations<T, TView>.Leaving(
                            u[0],
                            u[1],
                            u[2],
                            u[3]
                        );
                    }
                    TCell.Jump(Member, element, index);
                }
                Member[Slot.Width] = element[Element.Width];
                TCell.Integrate(Member, element, element.At(Element.State), index);
                younger = element;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void TakeSlopes(int index)
    {
        AxisLayout axis = Layout.Axis(index);
        TView member = Member;
        TView element = member.At(axis.Elements);
        for (int left = ElementsOn(index); left > 0; left--, element = element.At(axis.ElementLength))
        {
            T width = member[Slot.Width] = element[Element.Width];
            TView state = element.At(Element.State);
            if (IsMoving(element))
            {
                ElementEquations<T, TView>.WriteTransport(
                    element.At(Element.MovingTransport),
                    element[Element.LeftFlow],
                    element[Element.RightFlow]
                );
            }
            TView transport = TransportOf(element);
            TCell.Losses(member, element, state, index);
            if (T.Any(element[Element.Tag]))
            {
                TCell.Jump(member, element, index);
            }
            TSolver solver = TSolver.Open(member, transport);
            TView u = state;
            TView equation = EquationAt(axis.FirstCompartment);
            TView tally = TallyAt(axis.FirstCompartment);
            for (
                int compartment = axis.FirstCompartment;
                compartment < axis.FirstCompartment + axis.Compartments;
                compartment++
            )
            {
                solver.Slope(element, state, compartment, u, equation);
                tally[Tally.Total] += T.IfLess(
                    0,
                    width,
                    width * ElementEquations<T, TView>.Mean(u[0], u[1], u[2], u[3]),
                    0
                );
                u = u.At(Element.CompartmentLength);
                equation = equation.At(Equation.Length);
                tally = tally.At(Tally.Length);
            }
            if (axis.Lagged > 0)
            {
                TCell.LagRates(member, element, state, index);
                T rate = T.Max(
                    T.Max(member[Slot.Gain], member[Slot.Gain + 1]),
                    T.Max(member[Slot.Gain + 2], member[Slot.Gain + 3])
                );
                member[Slot.LagRate] = T.Max(T.IfLess(0, width, rate, 0), member[Slot.LagRate]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void ClearMoments()
    {
        for (int index = Layout.Unstructured; index < Layout.Variables; index++)
        {
            Member[Layout.Values + index] = 0;
        }
    }
}
