using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;
using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Host.Batches;

/// <summary>
/// Takes members through their levels on one device, for one thread. Members queue for each level across batches, so
/// that the few who need a finer one still fill the vector lanes.
/// </summary>
internal sealed class BatchSolver(
    TransientProblem problem,
    Device device,
    bool single,
    long share,
    CancellationToken cancellation
) : IDisposable
{
    private readonly ErrorController controller = new(problem, device.HasDouble);
    private readonly double[] parameters = problem.Study.NewParameters();

    /// <summary>By what they solve, and then by precision.</summary>
    private readonly Dictionary<TransientProblem, IRunner?[]> runners = [];

    // Coarsest first, so that those who refine can join the members who wait for the next level.
    private readonly List<Queue> queues = [];

    /// <summary>The batches that have been added and not yet taken, oldest first.</summary>
    public List<Batch> Open { get; } = [];

    /// <summary>Adds a batch's unsolved members, and does all the work that fills the device.</summary>
    public void Add(Batch batch)
    {
        Open.Add(batch);
        for (int member = 0; member < batch.Count; member++)
        {
            if (!batch.IsClosed(member))
            {
                batch.Parameters(member).CopyTo(parameters);
                QueueOrClose(new Entry(batch, member, controller.Start(batch.First + member, parameters, single)));
            }
        }
        while (queues.Find(queue => queue.Entries.Count >= device.MembersAtOnce(queue.Single, share)) is Queue full)
        {
            // Those who would leave lanes empty wait for the next batch.
            Run(full, leaving: full.Entries.Count % device.MembersAtOnce(full.Single, share));
        }
    }

    /// <summary>Finishes the oldest batch, even with lanes to spare.</summary>
    public void FinishOldest()
    {
        while (queues.Find(queue => queue.Entries.Exists(entry => entry.Batch == Open[0])) is Queue next)
        {
            Run(next);
        }
    }

    /// <summary>
    /// Runs the coarsest level that anyone waits for. With no more members to come, that order wastes the fewest lanes.
    /// </summary>
    public void RunCoarsest()
    {
        if (queues is [Queue coarsest, ..])
        {
            Run(coarsest);
        }
    }

    public List<Batch> TakeFinished()
    {
        List<Batch> finished = Open.FindAll(batch => batch.Unsolved == 0);
        Open.RemoveAll(finished.Contains);
        return finished;
    }

    public void Dispose() => runners.Values.SelectMany(pair => pair).ToList().ForEach(runner => runner?.Dispose());

    private void Run(Queue queue, int leaving = 0)
    {
        List<Entry> taken = queue.Entries[..^leaving];
        queue.Entries.RemoveRange(0, taken.Count);
        if (leaving == 0)
        {
            queues.Remove(queue);
        }
        if (problem.Solved(queue.Level) is not TransientProblem solved)
        {
            taken.ForEach(entry => ErrorController.GiveUp(entry.Refinement));
            taken.ForEach(QueueOrClose);
            return;
        }
        DiscreteProblem discrete = solved.OnLevel(queue.Level);
        List<Entry> fitting = new(taken.Count);
        foreach (Entry entry in taken)
        {
            entry.Batch.Parameters(entry.Member).CopyTo(parameters);
            if (
                (solved != problem && !solved.CanStart(parameters))
                || (entry.Mesh = discrete.MeshOf(parameters)) is null
            )
            {
                ErrorController.GiveUp(entry.Refinement);
            }
            else
            {
                fitting.Add(entry);
            }
        }
        if (fitting.Count > 0)
        {
            // Neighbours that take as many steps pass through the same phases together, and wait less for each other.
            if (queue.Level > 0)
            {
                fitting.Sort(static (x, y) => x.Refinement.Step.CompareTo(y.Refinement.Step));
            }
            IRunner?[] pair = runners.GetValueOrDefault(solved) ?? (runners[solved] = new IRunner?[2]);
            IRunner runner = pair[queue.Single ? 1 : 0] ??= device.CreateRunner(solved, queue.Single);
            try
            {
                runner.Run(
                    discrete.Plan(fitting.Select(entry => entry.Mesh!)),
                    new QueuedMembers(this, discrete, fitting),
                    cancellation
                );
            }
            catch
            {
                taken.FindAll(entry => entry.Refinement.Outcome is not null).ForEach(QueueOrClose);
                throw;
            }
        }
        taken.ForEach(QueueOrClose);
    }

    /// <summary>Queues a member for its next level, or closes it.</summary>
    private void QueueOrClose(Entry entry)
    {
        Refinement refinement = entry.Refinement;
        if (refinement.Outcome is MemberOutcome outcome)
        {
            entry.Batch.Close(entry.Member, outcome);
            return;
        }
        Queue? queue = null;
        foreach (Queue other in queues)
        {
            queue = other.Level == refinement.Level && other.Single == refinement.Single ? other : queue;
        }
        if (queue is null)
        {
            queues.Add(queue = new Queue(refinement.Level, refinement.Single));
            queues.Sort((x, y) => x.Level.CompareTo(y.Level));
        }
        queue.Entries.Add(entry);
    }

    private sealed record Entry(Batch Batch, int Member, Refinement Refinement)
    {
        public MemberMesh? Mesh { get; set; }
    }

    private sealed class Queue(int level, bool single)
    {
        public int Level { get; } = level;
        public bool Single { get; } = single;
        public List<Entry> Entries { get; } = [];
    }

    private sealed class QueuedMembers(BatchSolver solver, DiscreteProblem discrete, List<Entry> entries)
        : IMemberRecords
    {
        public int Count => entries.Count;

        public void WriteInput(int member, Span<double> input)
        {
            entries[member].Batch.Parameters(entries[member].Member).CopyTo(solver.parameters);
            discrete.WriteInput(solver.parameters, entries[member].Mesh!, entries[member].Refinement.Single, input);
        }

        public void ReadOutput(int member, ReadOnlySpan<double> output) =>
            solver.controller.Accept(
                entries[member].Refinement,
                entries[member].Mesh!,
                output,
                entries[member].Batch.Output(entries[member].Member)
            );
    }
}
