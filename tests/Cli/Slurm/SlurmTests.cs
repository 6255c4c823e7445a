using HepBGpu.Cli.Slurm;

namespace HepBGpu.Tests.Cli.Slurm;

public sealed class SlurmTests : IDisposable
{
    private const string Awkward = "it's \"50%j\" of $HOME; `id` *";

    // Polls, so that nothing depends on how fast the machine is.
    private const string Prelude = """
        set -eu
        program=$1 && cd "$2"
        hepb() { dotnet "$program" "$@"; }
        await() { for _ in $(seq 2400); do if eval "$1"; then return; fi; sleep 0.1; done
          squeue; echo "never: $1" >&2; exit 1; }
        drained='[ -z "$(squeue --noheader)" ]'
        saved() { sed -n 's/.*"members": *\([0-9]*\).*/\1/p' "out.h5.shards/shard-$1.h5.checkpoint" 2>/dev/null; }

        # Leaves a task frozen as soon as it has saved something, lest it finish first. Checkpoints come by the clock,
        # so long pauses put several within its work on any machine.
        freeze() {
          await "pid=\$(pgrep -f '^[^ ]*dotnet .* --shard $1/')"
          until [[ $(saved "$1") -gt 0 ]]; do
            kill -CONT "$pid" && sleep 0.02 && kill -STOP "$pid" || { echo "the task ended first" >&2; exit 1; }
            if [ -e "out.h5.shards/shard-$1.h5.checkpoint" ]; then sleep 0.7; fi
          done
        }

        """;

    private readonly Sandbox box = new();

    public SlurmTests() => Directory.CreateDirectory(box[Awkward]);

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(Awkward)]
    [InlineData("")]
    [InlineData("a\\b\n#SBATCH ~ {1,2} !é")]
    public void AQuotedWordReachesAProgramAsItIs(string word) =>
        Assert.Equal($"[{word}]", Tools.Run("bash", "-c", $"printf '[%s]' {Shell.Quote(word)}").Output);

    [Fact]
    public void ADryRunShowsTheRequestsAndTouchesNothing()
    {
        string scenario = box.Write("s.toml", LongRun.Mixed);
        Exit exit = Sandbox.Hepb(
            "submit",
            scenario,
            "-o",
            box["out.h5"],
            "--dry-run",
            "--shards",
            "5",
            "--partition",
            "gpu",
            "--time",
            "4:00:00",
            "--gpus",
            "a100:1",
            "--sbatch=--qos=long",
            "--merge-sbatch=--partition=cpu"
        );
        string[] lines = exit.Output.Split('\n');
        Assert.EndsWith(
            $"--array=0-4 --partition=gpu --time=4:00:00 --gpus=a100:1 --qos=long {box["out.h5.shards/task.sh"]}",
            lines[^3]
        );
        Assert.EndsWith(
            "--dependency=afterok:ARRAY_JOB --kill-on-invalid-dep=yes --partition=gpu --time=4:00:00 "
                + $"--partition=cpu {box["out.h5.shards/merge.sh"]}",
            lines[^2]
        );
        Assert.Empty(LongRun.Files(box.Folder));
    }

    [Theory]
    [InlineData("--gpus=1", true)]
    [InlineData("--gres=gpu:1", true)]
    [InlineData("--gpus=1 --cpus-per-task=8", false)]
    [InlineData("--gpus=1 --sbatch=--cpus-per-gpu=8", false)]
    [InlineData("--mem=1G", false)]
    public void ACardWithoutCoresToFeedItIsWarnedOf(string requests, bool warns)
    {
        Exit exit = Sandbox.Hepb([
            "submit",
            box.Write("s.toml", LongRun.Mixed),
            "-o",
            box["out.h5"],
            "--dry-run",
            .. requests.Split(' '),
        ]);
        Assert.Equal((0, warns), (exit.Status, exit.Error.Contains("Add --cpus-per-task", StringComparison.Ordinal)));
    }

    [Fact]
    public void SubmittingAgainAsksOnlyForWhatIsUnfinishedAndRefusesChangedInputs()
    {
        string scenario = box.Write("s.toml", LongRun.Mixed);
        Exit Submit(params string[] more) =>
            Sandbox.Hepb(["submit", scenario, "-o", box["out.h5"], "--dry-run", "--shards", "5", .. more]);
        Directory.CreateDirectory(box["out.h5.shards"]);
        LongRun.Interrupt(Scenario.Load(scenario), box["out.h5.shards/shard-0.h5"], shard: new Shard(0, 5));
        Sandbox.Hepb("run", scenario, "-o", box["out.h5.shards/shard-1.h5"], "--shard", "1/5");
        Assert.Contains(" --array=0,2-4 ", Submit().Output);
        Assert.Contains(" --array=0,2-4 ", Submit("--force").Output);
        Assert.Contains(
            "shard-0.h5: an earlier submission made this shard with the scenario's own values",
            Submit("--set", "influx=2").Error
        );
        Assert.Contains(" --array=0-4 ", Submit("--set", "influx=2", "--force").Output);
    }

    [SkippableFact]
    public void ATaskThatIsKilledAndRequeuedGoesOnAndTheMergeEqualsAStraightRun()
    {
        box.Write($"{Awkward}/s.toml", LongRun.Slow);
        string output = OnSlurm(
            box[Awkward],
            """
            submit=(hepb submit s.toml -o out.h5 --shards 2 --device cpu --time 30 --gpus 1)
            "${submit[@]}" --partition nowhere 2>&1 || echo "refused $? with $(squeue --noheader | wc -l) queued"
            "${submit[@]}" --partition night
            IFS=, read -r array merge <out.h5.shards/jobs || true
            freeze 1
            squeue --noheader --jobs="${array}_1" --format='task %P %l'
            scontrol show job "${array}_1" | grep TresPerJob
            "${submit[@]}" 2>&1 || true
            scontrol requeue "${array}_1"
            kill -KILL "$pid" 2>/dev/null || true
            await "$drained"
            squeue --noheader --states=all --jobs="$merge" --format='merge %T'
            tail -n 30 out.h5.shards/*.log "$IN_PRIVATE_CLUSTER/controller.log"
            "${submit[@]}"
            """
        );
        Assert.All(
            [
                "Invalid partition",
                "refused 2 with 0 queued",
                "task night 30:00",
                "TresPerJob=gres:gpu:1",
                "still in the queue",
                "merge COMPLETED",
                "nothing was submitted",
            ],
            expected => Assert.True(output.Contains(expected, StringComparison.Ordinal), output)
        );
        Assert.Matches(
            @"resuming after [1-9]\d* of 512 members",
            File.ReadAllText(box[$"{Awkward}/out.h5.shards/shard-1.log"])
        );
        Assert.Equal(LongRun.Unbroken, File.ReadAllBytes(box[$"{Awkward}/out.h5"]));
        Assert.Equal(
            ["jobs", "merge.log", "merge.sh", "shard-0.log", "shard-1.log", "task.sh"],
            LongRun.Files(box[$"{Awkward}/out.h5.shards"], "*")
        );
    }

    [Theory]
    [InlineData("", 15)]
    [InlineData("--time=1", 15)]
    [InlineData("--time=9:59", 15)]
    [InlineData("--time=0:05:00", 15)]
    [InlineData("--time=0-0:5", 15)]
    [InlineData("--time=4:00:00 --sbatch=--time=2", 15)]
    [InlineData("--time=10", 60)]
    [InlineData("--time=1:00:00", 60)]
    [InlineData("--time=0-1", 60)]
    [InlineData("--time=2-0", 60)]
    public void AShortLimitIsWarnedOfLate(string requests, int seconds) =>
        Assert.Contains(
            $" --signal=B:USR1@{seconds} ",
            Sandbox
                .Hepb([
                    "submit",
                    box.Write("s.toml", LongRun.Mixed),
                    "-o",
                    box["out.h5"],
                    "--dry-run",
                    .. requests.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ])
                .Output
        );

    /// <summary>Limits are whole minutes, so this sends the signal that Slurm would.</summary>
    [SkippableFact]
    public void AWarnedTaskRequeuesItselfIfItHasSavedMoreAndSaysWhyIfNot()
    {
        box.Write($"{Awkward}/s.toml", LongRun.Slow);
        string output = OnSlurm(
            box[Awkward],
            """
            submit() { hepb submit s.toml -o out.h5 --shards 1 --device cpu --time 30 "$@"
              IFS=, read -r array merge <out.h5.shards/jobs || true; }
            warn() { scancel --batch --signal=USR1 "$array"; await "grep -q '$1' out.h5.shards/shard-0.log"; }
            show() { echo "$1: $(squeue --noheader --states=all --jobs="$array,$merge" --sort=i -O State,RestartCnt \
              | xargs)"; }

            submit --sbatch=--no-requeue
            freeze 0
            warn 'did not requeue'
            show refused
            scancel "$array"
            await "$drained"
            show cancelled

            submit
            await "pid=\$(pgrep -f '^[^ ]*dotnet .* --shard 0/')" && kill -STOP "$pid"
            warn 'no member was saved'
            show stuck
            before=$(saved 0)
            until [[ $(saved 0) -gt $before ]]; do kill -CONT "$pid"; sleep 0.02; kill -STOP "$pid"; sleep 0.2; done
            await "$drained"
            show requeued
            cat out.h5.shards/*.log
            """
        );
        Assert.All(
            [
                "refused: RUNNING 0 PENDING 0",
                "cancelled: CANCELLED 0 CANCELLED 0",
                "stuck: RUNNING 0 PENDING 0",
                "requeued: COMPLETED 1 COMPLETED 0",
            ],
            expected => Assert.True(output.Contains(expected, StringComparison.Ordinal), output)
        );
        Assert.Equal(2, output.Split("members are kept in").Length - 1);
        Assert.Equal(LongRun.Unbroken, File.ReadAllBytes(box[$"{Awkward}/out.h5"]));
    }

    [SkippableFact]
    public void AMergeThatIsStoppedKeepsTheShardsAndSaysWhatToDo()
    {
        Directory.CreateDirectory(box["out.h5.shards"]);
        string scenario = box.Write("s.toml", LongRun.Mixed);
        Sandbox.Hepb("run", scenario, "-o", box["out.h5.shards/shard-0.h5"], "--shard", "0/1");
        string output = OnSlurm(
            box.Folder,
            """
            hepb submit s.toml -o out.h5 --shards 1
            until pid=$(pgrep -f '^[^ ]*dotnet .* merge '); do [ ! -e out.h5 ]; done
            kill -STOP "$pid"
            scancel "$(cat out.h5.shards/jobs)"
            await "$drained"
            cat out.h5.shards/merge.log
            """
        );
        Assert.Contains("add --merge-sbatch=--time=LIMIT", output);
        Assert.True(File.Exists(box["out.h5.shards/shard-0.h5"]));
    }

    [SkippableFact]
    public void FailedMembersStillMergeAndSettingsArriveAsTyped()
    {
        string folder = Directory.CreateDirectory(box[@"back\slash %a"]).FullName;
        File.WriteAllText(Path.Combine(folder, "s.toml"), LongRun.Mixed);
        string output = OnSlurm(
            folder,
            """
            options=(s.toml --device cpu --precision f32 --set 'influx=2 * (1 + 1)' --set "series=['S', \"I\"]")
            mkdir s.h5.shards && hepb run s.toml -o s.h5.shards/shard-0.h5 --shard 0/3 || true
            hepb submit "${options[@]}" --shards 2 --force
            hepb run "${options[@]}" -o straight.h5 --threads 1 || true
            await "$drained"
            scontrol show job "$(cut -d, -f2 s.h5.shards/jobs)"
            """
        );
        Assert.Contains("ExitCode=3:0", output);
        Assert.Contains("20 members failed", File.ReadAllText(Path.Combine(folder, "s.h5.shards/merge.log")));
        Assert.Equal(
            File.ReadAllBytes(Path.Combine(folder, "straight.h5")),
            File.ReadAllBytes(Path.Combine(folder, "s.h5"))
        );
    }

    private static string OnSlurm(string folder, string script)
    {
        Tools.Require(
            File.Exists("/usr/sbin/slurmctld") && File.Exists("/usr/sbin/slurmd") && File.Exists("/usr/sbin/munged"),
            "Slurm and munge from Debian"
        );
        Tools.Require(
            Environment.IsPrivilegedProcess && Tools.Run(Tools.Program("unshare"), "-n", "true").Status == 0,
            "root, with the right to make namespaces"
        );
        Exit exit = Tools.Run(
            "bash",
            Repository.Find(".ci", "with-slurm"),
            "bash",
            "-c",
            Prelude + script,
            "test",
            LongRun.Program,
            folder
        );
        Assert.True(exit.Status == 0, exit.Output + exit.Error);
        return exit.Output;
    }
}
