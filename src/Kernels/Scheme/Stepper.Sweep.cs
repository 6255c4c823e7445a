using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

// A sweep solves a stage for given values of the coupled variables: element by element from position zero, and in each
// element compartment by compartment.
internal partial struct Stepper<T, TView, TCell, TSolver>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Sweep(int stage, bool isRepeat)
    {
        TCell.Couple(Member);
        ClearMoments();
        for (int axis = 0; axis < 2; axis++)
        {
            Sweep(axis, stage, isRepeat);
        }

        TView row = Row(stage);
        T step = Member[Slot.Step];
        for (int index = Layout.Unstructured - 1; index >= 0; index--)
        {
            TView y = VariableAt(index);
            T known = step * row[Tableau.FirstSlope] * y[Variable.Slope];
            for (int earlier = 1; earlier < stage; earlier++)
            {
                known -= row[Tableau.Inverse + earlier - 1] * (y[earlier] - y[0]);
            }
            TCell.Gains(Member, Member, Member, index);
            T loss = step * EquationAt(index)[Equation.Loss];
            Member[Layout.Values + index] =
                y[0] + (known + step * Member[Slot.Gain] - loss * y[0]) / (1 / Tableau.Diagonal + loss);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Sweep(int index, int stage, bool isRepeat)
    {
        AxisLayout axis = Layout.Axis(index);
        TView member = Member;
        TView element = member.At(axis.Elements);
        TView tallies = TallyAt(axis.FirstCompartment);
        TView equations = EquationAt(axis.FirstCompartment);
        int end = axis.FirstCompartment + axis.Compartments;
        int near = stage == 1 ? Element.Trend : Tableau.Near(stage) * Element.Nodes;
        int far = Tableau.Far(stage) * Element.Nodes;
        for (int lagged = 0; lagged < axis.Lagged; lagged++)
        {
            TView tally = TallyAt(axis.FirstCompartment + TCell.Lagged(axis.FirstLagged + lagged));
            tally[Tally.Total] = tally[Tally.Change] = 0;
        }
        for (int left = ElementsOn(index); left > 0; left--, element = element.At(axis.ElementLength))
        {
            TView first = element.At(Element.State);
            TView state = first.At(stage * Element.Nodes);
            TView transport = TransportOf(element);
            Open(element, stage);
            if (T.Any(element[Element.Tag]))
            {
                TCell.Jump(member, element, index);
            }
            for (int lagged = 0; lagged < axis.Lagged; lagged++)
            {
                int own = TCell.Lagged(axis.FirstLagged + lagged);
                TView start = first.At(own * Element.CompartmentLength);
                TView plane = start.At(stage * Element.Nodes);
                if (isRepeat)
                {
                    tallies[own * Tally.Length + Tally.Assumed] = ElementEquations<T, TView>.Mean(
                        plane[0],
                        plane[1],
                        plane[2],
                        plane[3]
                    );
                }
                else
                {
                    Assume(
                        member.At(Slot.Predictor),
                        start,
                        start.At(near),
                        start.At(far),
                        plane,
                        tallies.At(own * Tally.Length)
                    );
                }
            }
            TCell.Losses(member, element, state, index);
            TSolver solver = TSolver.Open(member, transport);
            solver.BeginStage();
            TView u = first;
            TView equation = equations;
            for (int compartment = axis.FirstCompartment; compartment < end; compartment++)
            {
                solver.Solve(element, state, compartment, u, equation, stage, isRepeat);
                u = u.At(Element.CompartmentLength);
                equation = equation.At(Equation.Length);
            }
            TCell.Integrate(member, element, state, index);
            for (int lagged = 0; lagged < axis.Lagged; lagged++)
            {
                int own = TCell.Lagged(axis.FirstLagged + lagged);
                TallyChange(member, state.At(own * Element.CompartmentLength), tallies.At(own * Tally.Length));
            }
        }
    }

    /// <summary>
    /// The element's width at the stage, and the weights that the earlier stages have in its equations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Open(TView element, int stage)
    {
        TView member = Member;
        TView row = Row(stage);
        T perStep = member[Slot.PerStep];
        T growth = element[Element.LeftFlow] - element[Element.RightFlow];
        T initial = element[Element.Width] * perStep;

        // In f32 every stage is taken as a change from the start, which leaves the start only the element's growth.
        T ofFirst = (T.IsSingle ? -growth * row[Tableau.Time] : initial) * (1 / Tableau.Diagonal);
        for (int earlier = 1; earlier < stage; earlier++)
        {
            T weight = -row[Tableau.Inverse + earlier - 1];
            T grown = growth * Row(earlier)[Tableau.Time];
            member[Slot.History + earlier] = weight * (initial + grown);
            ofFirst = T.AddProduct(ofFirst, weight, T.IsSingle ? grown : -initial);
        }
        member[Slot.History] = ofFirst;
        member[Slot.History + Tableau.Stages] = row[Tableau.FirstSlope];
        member[Slot.Width] = T.AddProduct(element[Element.Width], growth, row[Tableau.Time] * member[Slot.Step]);
    }

    /// <summary>A first sweep takes a lagged compartment to be what the earlier stages point to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Assume(TView weights, TView u, TView near, TView far, TView plane, TView tally)
    {
        T ofFirst = weights[0];
        T ofNear = weights[1];
        T ofFar = weights[2];
        T u0 = T.AddProduct(T.AddProduct(ofFirst * u[0], ofFar, far[0]), ofNear, near[0]);
        T u1 = T.AddProduct(T.AddProduct(ofFirst * u[1], ofFar, far[1]), ofNear, near[1]);
        T u2 = T.AddProduct(T.AddProduct(ofFirst * u[2], ofFar, far[2]), ofNear, near[2]);
        T u3 = T.AddProduct(T.AddProduct(ofFirst * u[3], ofFar, far[3]), ofNear, near[3]);
        plane[0] = u0;
        plane[1] = u1;
        plane[2] = u2;
        plane[3] = u3;
        tally[Tally.Assumed] = ElementEquations<T, TView>.Mean(u0, u1, u2, u3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TallyChange(TView member, TView plane, TView tally)
    {
        T width = member[Slot.Width];
        T mean = ElementEquations<T, TView>.Mean(plane[0], plane[1], plane[2], plane[3]);
        tally[Tally.Total] += T.IfLess(0, width, width * T.Abs(mean), 0);
        tally[Tally.Change] += T.IfLess(0, width, width * T.Abs(mean - tally[Tally.Assumed]), 0);
    }
}
