using HepBGpu.Results;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Slurm;

/// <summary>The folder beside a submitted sweep's output, with its scripts, logs and shards.</summary>
internal sealed class ShardFolder(OutputPath output, int count)
{
    public OutputPath Output { get; } =
        Directory.Exists(System.IO.Path.GetDirectoryName(output.Full))
            ? output
            : throw new InputException(
                $"{output.Given}: cannot write the output: its folder does not exist. Create it first."
            );

    public int Count { get; } = count;
    public string Path { get; } = output.Full + ".shards";

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>
    /// Which shards still need a task, and which of those hold the work of another sweep. The latter need
    /// <paramref name="overwrite"/>.
    /// </summary>
    public (List<int> Unfinished, List<int> Foreign) Inspect(Func<Shard, Origin> wanted, bool overwrite)
    {
        (List<int> unfinished, List<int> foreign) = ([], []);
        for (int index = 0; index < Count; index++)
        {
            OutputPath shard = ShardPath(index);
            bool finished = File.Exists(shard.Full);
            try
            {
                Origin? found = finished ? FinishedFile.ReadOrigin(shard.Full) : OriginOfStopped(shard);
                if (found?.Difference(wanted(new Shard(index, Count))) is string difference)
                {
                    throw new InputException(
                        $"{shard.Full}: an earlier submission made this shard {difference}. "
                            + "Put that back as it was, choose another output, or pass --force to discard its work."
                    );
                }
            }
            catch (InputException) when (overwrite)
            {
                finished = false;
                foreign.Add(index);
            }
            if (!finished)
            {
                unfinished.Add(index);
            }
        }
        return (unfinished, foreign);
    }

    /// <summary>Deletes a shard and its checkpoint, unless a run is writing it.</summary>
    public void Discard(int index)
    {
        using var locked = new PendingFile(ShardPath(index).Full, overwrite: true, inputs: []);
        File.Delete(ShardPath(index).Full);
    }

    private static Origin? OriginOfStopped(OutputPath shard) =>
        shard.HasCheckpoint ? Checkpoint.Read(shard.Checkpoint)?.Origin : null;

    private OutputPath ShardPath(int index) => new(this[$"shard-{index}.h5"], inputs: []);
}
