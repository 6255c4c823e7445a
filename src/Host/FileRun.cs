using HepBGpu.Core;
using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Host.Storage;
using HepBGpu.Results;
using HepBGpu.Results.Files;
using HepBGpu.Results.Writers;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>One run of a sweep or a shard into a file, from the start or from a checkpoint.</summary>
internal sealed class FileRun(Scenario scenario, string path, RunOptions options, CancellationToken cancellation)
{
    private const string StartAgain = "start again with --force and without --resume";
    private static readonly TimeSpan LongestInterval = TimeSpan.FromDays(1);

    private readonly OutputPath output = new(path, scenario.Study.InputPaths);
    private readonly (long First, long End) range = Shard.Range(options.Shard, scenario.Members);
    private readonly MembersTableWatch table = new(scenario.Study.Design);
    private readonly FileSchema schema = scenario.Schema(options.IsSingle, options.Shard);
    private readonly TransientProblem problem = scenario.Problem;
    private long kept;

    private long Total => range.End - range.First;
    private Origin Origin => schema.Provenance.Origin;

    public RunSummary Run()
    {
        if (options.CheckpointInterval < TimeSpan.Zero || options.CheckpointInterval > LongestInterval)
        {
            throw new InputException(
                $"the time between checkpoints must be from 0, for none, to {LongestInterval.TotalSeconds} seconds."
            );
        }
        if (options.Resume && IsFinished())
        {
            options.Log?.Invoke($"{path} is already finished, from the same inputs");
            return Summarise(Total);
        }
        RunSummary summary;
        using (var file = new PendingFile(output, options.Overwrite))
        {
            Checkpoint? earlier = FindCheckpoint(file);
            using DeviceSet devices = ChooseDevices(earlier);
            try
            {
                summary = Fill(file, devices, earlier);
                file.Publish();
            }
            catch (Exception fault)
            {
                if (kept > 0)
                {
                    options.Log?.Invoke(
                        $"{kept} of {Total} members are kept in {output.Partial}; "
                            + "the same command with --resume goes on from there"
                    );
                }
                if (fault.GetBaseException() is IOException cause)
                {
                    // PureHDF writes through reflection, which wraps the fault.
                    throw new IOException($"{path}: cannot write the output: {cause.Message}", cause)
                    {
                        HResult = cause.HResult,
                    };
                }
                throw;
            }
        }
        return summary.Resumed == 0 ? summary : Summarise(summary.Resumed);
    }

    private RunSummary Summarise(long resumed)
    {
        RunSummary summary = RunSummary.Read(output.Full);
        summary.Resumed = resumed;
        return summary;
    }

    /// <summary>
    /// A forced run that was stopped goes on, although the file that it is to replace has the same inputs.
    /// </summary>
    private bool IsFinished() =>
        !(options.Overwrite && output.HasCheckpoint) && FinishedFile.Holds(output, Origin, options.Overwrite);

    private Checkpoint? FindCheckpoint(PendingFile file)
    {
        if (options.Overwrite && !options.Resume)
        {
            return null;
        }
        if (file.ReadCheckpoint() is not Checkpoint earlier)
        {
            if (!file.IsKept && File.Exists(output.Checkpoint))
            {
                options.Log?.Invoke(
                    $"warning: {output.Partial} is gone, so its checkpoint is of no use and the run starts afresh"
                );
            }
            return null;
        }
        RefuseUnusable(earlier, file.Stream.Length);
        return earlier;
    }

    private void RefuseUnusable(Checkpoint earlier, long bytes)
    {
        if (!options.Resume)
        {
            throw new InputException(
                $"{path}: a stopped run left a checkpoint of {earlier.Members} members. "
                    + "Pass --resume to go on, or --force to discard it and start again."
            );
        }
        if (earlier.Origin.Difference(Origin) is string difference)
        {
            throw new InputException(
                $"{path}: cannot resume: the checkpoint was made {difference}. "
                    + $"Put that back as it was, choose another output, or {StartAgain}."
            );
        }
        if (bytes < earlier.Bytes || earlier.Members < 0 || earlier.Members > Total)
        {
            throw new InputException(
                $"{path}: cannot resume: {output.Partial} is cut short, or is not the file of this checkpoint. "
                    + $"Put back a good copy, or {StartAgain}."
            );
        }
    }

    /// <summary>
    /// Kinds of device differ in the last bits, so <c>auto</c> stays with the one that began the run.
    /// </summary>
    private DeviceSet ChooseDevices(Checkpoint? earlier)
    {
        DeviceRequest request = options.DeviceRequest with
        {
            Range = (range.First + (earlier?.Members ?? 0), range.End),
        };
        if (earlier is not null && options.Device == "auto")
        {
            try
            {
                DeviceSet same = DeviceChoice.Choose(
                    problem,
                    request with
                    {
                        Name = earlier.DeviceNames,
                    },
                    cancellation
                );
                same.FallsBack = true;
                return same;
            }
            catch (InputException refusal)
            {
                options.Log?.Invoke($"warning: {refusal.Message}");
            }
        }
        return DeviceChoice.Choose(problem, request, cancellation);
    }

    private RunSummary Fill(PendingFile file, DeviceSet devices, Checkpoint? earlier)
    {
        long done = earlier?.Members ?? 0;
        string names = devices.Names;
        string[] Used() =>
            [
                .. (earlier?.Devices.Select(device => earlier.Origin.Credit(device, Product.Version)) ?? [])
                    .Append(devices.Description)
                    .Distinct(),
            ];
        string[] used = Used();
        var summary = new RunSummary(string.Join(FinishedFile.DeviceSeparator, used)) { Resumed = done };

        // The workers start first, so that they run while the file is laid out.
        using var ensemble = new Ensemble(
            problem,
            devices,
            options.IsSingle,
            range.First + done,
            range.End,
            cancellation
        );
        CheckpointWriter? checkpoints = null;
        Checkpoint? start = null;
        try
        {
            var writer = new RunWriter(schema, range.First);
            if (earlier is null)
            {
                Restart(file);
            }
            else
            {
                Rejoin(earlier, writer, names);
            }
            writer.Begin(file.Stream, summary.Device);
            if (options.CheckpointInterval > TimeSpan.Zero)
            {
                start = new Checkpoint(done, Origin, writer.Layout, file.Stream.Length, names, used);
                checkpoints = new CheckpointWriter(
                    output.Checkpoint,
                    file.Handle,
                    start,
                    Total,
                    options.CheckpointInterval
                );
            }
            foreach (Batch batch in summary.Collect(ensemble, options))
            {
                table.RefuseChange();
                writer.Write(batch);
                file.Stream.Flush();
                checkpoints?.Note(done + summary.Members);
            }
            checkpoints?.Finish();
            if (!Used().SequenceEqual(used))
            {
                // The CPU has stepped in. The head of the file is written again, as on resuming.
                summary.Device = string.Join(FinishedFile.DeviceSeparator, Used());
                writer = new RunWriter(schema, range.First);
                writer.Begin(file.Stream, summary.Device);
            }

            // Only this makes the file HDF5, so no reader can take a stopped run's empty rows for results.
            writer.Dispose();
            return summary;
        }
        catch (DeviceException) when (checkpoints is not null)
        {
            checkpoints.Finish();
            (start! with { Members = checkpoints.Saved, Devices = Used() }).Write(output.Checkpoint);
            throw;
        }
        finally
        {
            if (checkpoints is not null)
            {
                checkpoints.Dispose();
                (kept, file.IsKept) = (checkpoints.Saved, checkpoints.Saved > 0);
            }
        }
    }

    private void Restart(PendingFile file)
    {
        bool discards = file.IsKept && options.Overwrite && !options.Resume;
        file.Restart(RunWriter.Bytes(schema, Total));
        if (discards)
        {
            options.Log?.Invoke("warning: --force has discarded the checkpoint of a stopped run");
        }
    }

    private void Rejoin(Checkpoint earlier, RunWriter writer, string deviceNames)
    {
        if (earlier.Layout != writer.Layout)
        {
            throw new InputException(
                $"{path}: cannot resume: the checkpoint was made by a build of hepb that lays the file out "
                    + $"differently. Go on with that build, or {StartAgain}."
            );
        }
        output.RefuseTooLargeToFill(RunWriter.Bytes(schema, Total - earlier.Members));
        options.Log?.Invoke($"resuming after {earlier.Members} of {Total} members");
        if (deviceNames != earlier.DeviceNames)
        {
            options.Log?.Invoke(
                $"warning: the run began on {earlier.DeviceNames} and goes on with {deviceNames}, "
                    + "which may differ in the last bits"
            );
        }
        if (earlier.Origin.ProgramVersion != Product.Version)
        {
            options.Log?.Invoke(
                $"warning: the run began with hepb {Location.Printable(earlier.Origin.ProgramVersion)} and "
                    + $"goes on with {Product.Version}, whose results may differ"
            );
        }
        kept = earlier.Members;
        options.Resuming?.Invoke(kept);
    }
}
