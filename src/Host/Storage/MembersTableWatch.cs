using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Host.Storage;

/// <summary>
/// A table of members is read as the run goes. Rows from an edited one must not be saved under the hash of the
/// original.
/// </summary>
internal sealed class MembersTableWatch(Design design)
{
    private readonly string? path = design.FilePath;
    private readonly DateTime written = design.FilePath is string file ? File.GetLastWriteTimeUtc(file) : default;

    public void RefuseChange()
    {
        if (path is not null && File.GetLastWriteTimeUtc(path) != written)
        {
            throw new InputException(
                $"{path}: the table changed while it was in use. "
                    + "Put it back as it was and pass --resume, or start again with --force."
            );
        }
    }
}
