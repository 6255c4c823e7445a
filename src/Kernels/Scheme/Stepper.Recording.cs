using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

internal partial struct Stepper<T, TMath, TView, TIndices, TDevice, TCell>
{
    [MethodImpl(Optimized)]
    private readonly void Record(int output)
    {
        StateAccessor<FirstStage> accessor = CreateAccessor<FirstStage>(
            0,
            (Layout.PeriodicRows - Layout.RowsPerStep) * Layout.RowsPerStep,
            Layout.Steps * Layout.RowsPerStep + output
        );
        default(TCell).Observe(ref accessor);
        TDevice.Barrier();

        TView series = TDevice.Slice(Scalars, Layout.ScalarsPerCompartment * Layout.Compartments);
        for (int index = TDevice.Rank; index < Layout.Series; index += TDevice.GroupSize)
        {
            TDevice.Store(Output, output * Layout.Series + index, TDevice.Load(series, index));
        }
        int profile = Index(Layout.ProfileSlots + output);
        if (profile >= 0)
        {
            // At the start, age zero shows the initial state; later it shows the births.
            if (output > 0)
            {
                SeedProfileNodes();
            }
            int outputs = Layout.Steps / Layout.StepsPerOutput + 1;
            RecordProfiles(TDevice.Slice(Output, outputs * Layout.Series + profile * Layout.ProfileLength));
        }
        TDevice.Barrier();
    }

    /// <summary>
    /// Profile nodes are stored oldest first; profiles are written compartment by compartment, youngest first.
    /// </summary>
    [MethodImpl(Inline)]
    private readonly void RecordProfiles(TView profiles)
    {
        for (int nodeSet = Layout.Axes; nodeSet < Layout.NodeSets; nodeSet++)
        {
            int compartments = NodeSetValue(nodeSet, NodeSetEntry.Compartments);
            int state = NodeSetValue(nodeSet, NodeSetEntry.State);
            int first = NodeSetValue(nodeSet, NodeSetEntry.FirstCompartment) - Layout.Unstructured;
            for (int age = TDevice.Rank; age < Layout.ProfileAges; age += TDevice.GroupSize)
            {
                int node = (Layout.ProfileAges - 1 - age) * Layout.AgeSubdivisions;
                for (int compartment = 0; compartment < compartments; compartment++)
                {
                    T value = TDevice.Load(Workspace, state + Entry(node, compartments, compartment));
                    TDevice.Store(profiles, (first + compartment) * Layout.ProfileAges + age, value);
                }
            }
        }
    }
}
