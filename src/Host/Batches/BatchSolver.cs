using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Scenarios;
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
            List<Entry> ahead = Ahead(queue, fitting);
            DiscreteProblem? next = ahead.Count == 0 ? null : solved.OnLevel(1);
            List<Entry> all = [.. fitting, .. ahead];
            IEnumerable<MemberMesh> meshes = all.Select(entry => entry.Mesh!);
            try
            {
                runner.Run(
                    discrete.Plan(meshes) with
                    {
                        Beside = next?.Plan(meshes),
                    },
                    new QueuedMembers(this, queue, all, discrete, next),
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

    /// <summary>
    /// Every member needs the second level. Where half the lanes would be idle, they solve it beside the first.
    /// </summary>
    private List<Entry> Ahead(Queue queue, List<Entry> entries)
    {
        if (
            queue.Level > 0
            || problem.Grid.Effort != Effort.Checked
            || problem.Solved(0) != problem
            || !device.TakesTwoLevels(entries.Count, queue.Single)
        )
        {
            return [];
        }
        List<Entry> ahead = entries.ConvertAll(entry =>
        {
            entry.Batch.Parameters(entry.Member).CopyTo(parameters);
            return entry with { Mesh = problem.OnLevel(1).MeshOf(parameters) };
        });
        return ahead.Exists(entry => entry.Mesh is null) ? [] : ahead;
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

    /// <summary>With a <paramref name="next"/> level, the second half of the entries is on that.</summary>
    private sealed class QueuedMembers(
        BatchSolver solver,
        Queue queue,
        List<Entry> entries,
        DiscreteProblem discrete,
        DiscreteProblem? next
    ) : IMemberRecords
    {
        public int Count => entries.Count;

        public void WriteInput(int member, Span<double> input)
        {
            entries[member].Batch.Parameters(entries[member].Member).CopyTo(solver.parameters);
            (IsAhead(member) ? next! : discrete).WriteInput(
                solver.parameters,
                entries[member].Mesh!,
                queue.Single,
                input
            );
        }

        public void ReadOutput(int member, ReadOnlySpan<double> output)
        {
            // A level that was solved ahead counts only if it is the one that the member now wants.
            Entry entry = entries[member];
            if (
                entry.Refinement.Status is null
                && entry.Refinement.Level == queue.Level + (IsAhead(member) ? 1 : 0)
                && entry.Refinement.Single == queue.Single
            )
            {
                solver.controller.Accept(entry.Refinement, entry.Mesh!, output, entry.Batch.Output(entry.Member));
            }
        }

        private bool IsAhead(int member) => next is not null && member >= Count / 2;
    }
}
