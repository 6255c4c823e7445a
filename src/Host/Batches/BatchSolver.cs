using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;
using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Host.Batches;

/// <summary>
/// Takes members through their meshes on one device, for one thread. Members queue for each mesh across batches, so
/// that the few who need a finer one still fill the vector lanes.
/// </summary>
internal sealed class BatchSolver(TransientProblem problem, Device device, bool single, CancellationToken cancellation)
    : IDisposable
{
    private readonly ErrorController controller = new(problem, device.HasDouble);
    private readonly double[] parameters = problem.Study.NewParameters();
    private readonly IRunner?[] runners = new IRunner?[2];

    // Coarsest first, so that those who refine can join the members who wait for the next mesh.
    private readonly List<Queue> queues = [];

    /// <summary>The batches that have been added and not yet taken, oldest first.</summary>
    public List<Batch> Open { get; } = [];

    /// <summary>Adds a batch, and does all the work that fills the device.</summary>
    public void Add(Batch batch)
    {
        Open.Add(batch);
        for (int member = 0; member < batch.Count; member++)
        {
            batch.Parameters(member).CopyTo(parameters);
            QueueOrClose(new Entry(batch, member, controller.Start(batch.First + member, parameters, single)));
        }
        while (queues.Find(queue => queue.Entries.Count >= MembersAtOnce(queue)) is Queue full)
        {
            Run(full, full.Entries.Count - full.Entries.Count % MembersAtOnce(full));
        }
    }

    /// <summary>Finishes the oldest batch, even with lanes to spare.</summary>
    public void FinishOldest()
    {
        while (queues.Find(queue => queue.Entries.Exists(entry => entry.Batch == Open[0])) is Queue next)
        {
            Run(next, next.Entries.Count);
        }
    }

    /// <summary>
    /// Runs the coarsest mesh that anyone waits for. With no more members to come, that order wastes the fewest lanes.
    /// </summary>
    public void RunCoarsest()
    {
        if (queues is [Queue coarsest, ..])
        {
            Run(coarsest, coarsest.Entries.Count);
        }
    }

    public List<Batch> TakeFinished()
    {
        List<Batch> finished = Open.FindAll(batch => batch.Unsolved == 0);
        Open.RemoveAll(finished.Contains);
        return finished;
    }

    public void Dispose() => Array.ForEach(runners, runner => runner?.Dispose());

    /// <summary>Nobody else is likely to join a mesh that is cut for one member's pulses.</summary>
    private int MembersAtOnce(Queue queue) => queue.Mesh.OwnPulses is null ? device.MembersAtOnce(queue.Single) : 1;

    private void Run(Queue queue, int count)
    {
        List<Entry> entries = queue.Entries[..count];
        queue.Entries.RemoveRange(0, count);
        if (queue.Entries.Count == 0)
        {
            queues.Remove(queue);
        }
        if (problem.Discretise(queue.Mesh, device.Block) is DiscreteProblem discrete)
        {
            IRunner runner = runners[queue.Single ? 1 : 0] ??= device.CreateRunner(problem, queue.Single);
            runner.Run(discrete.Plan, new QueuedMembers(this, discrete, entries), cancellation);
        }
        else
        {
            entries.ForEach(entry => ErrorController.GiveUp(entry.Refinement));
        }
        entries.ForEach(QueueOrClose);
    }

    /// <summary>Queues a member for its next mesh, or closes it.</summary>
    private void QueueOrClose(Entry entry)
    {
        Refinement refinement = entry.Refinement;
        if (refinement.Outcome is MemberOutcome outcome)
        {
            entry.Batch.Close(entry.Member, outcome);
            return;
        }
        Queue? queue = queues.Find(other => other.Mesh == refinement.Mesh && other.Single == refinement.Single);
        if (queue is null)
        {
            queues.Add(queue = new Queue(refinement.Mesh, refinement.Single));
            queues.Sort(
                (x, y) =>
                    x.Mesh.StepsPerOutput != y.Mesh.StepsPerOutput
                        ? x.Mesh.StepsPerOutput.CompareTo(y.Mesh.StepsPerOutput)
                        : x.Mesh.Grading.CompareTo(y.Mesh.Grading)
            );
        }
        queue.Entries.Add(entry);
    }

    private sealed record Entry(Batch Batch, int Member, Refinement Refinement);

    private sealed class Queue(Mesh mesh, bool single)
    {
        public Mesh Mesh { get; } = mesh;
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
            discrete.WriteInput(solver.parameters, input);
        }

        public void ReadOutput(int member, ReadOnlySpan<double> output) =>
            solver.controller.Accept(
                entries[member].Refinement,
                output,
                entries[member].Batch.Output(entries[member].Member)
            );
    }
}
