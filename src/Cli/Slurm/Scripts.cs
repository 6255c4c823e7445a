namespace HepBGpu.Cli.Slurm;

/// <summary>What a submission's jobs run.</summary>
internal static class Scripts
{
    /// <summary>This very program, which the nodes must see at the same path.</summary>
    private static string[] Program =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) switch
        {
            "hepb" => [Environment.ProcessPath!],
            "dotnet" => [Environment.ProcessPath!, typeof(Scripts).Assembly.Location],
            _ => ["dotnet", typeof(Scripts).Assembly.Location],
        };

    /// <summary>
    /// A task that is warned asks to be requeued and leaves the stopping to Slurm, so a slow disk cannot make the
    /// request late, and a task that is refused loses none of its time.
    /// </summary>
    public static string Task(ShardFolder folder, string[] runArguments) =>
        $$"""
            #!/bin/bash
            # One shard. Slurm sends USR1 ahead of the time limit; a requeued task goes on from its checkpoint.
            trap 'woken=1 warned=1' USR1
            # Outlive SIGTERM, so that hepb has time to save.
            trap 'woken=1 ending=1' TERM
            warned= ending=
            cd {{Shell.Quote(folder.Path)}} || exit 1
            shard=shard-$SLURM_ARRAY_TASK_ID.h5

            saved() {
              local count=
              if [[ -e $shard.partial && -e $shard.checkpoint ]]; then
                count=$(sed -n 's/^ *"members": *\([0-9]*\),$/\1/p' "$shard.checkpoint")
              fi
              echo "${count:-0}"
            }

            requeue() {
              local now answer said=
              while now=$(saved); do
                if [[ $ending || -e $shard ]] || ! kill -0 $run 2>/dev/null; then return; fi
                if ((now > before)); then break; fi
                [[ $said ]] || echo "warning: the time limit is near and no member was saved since this task" \
                  "started. It is requeued only if it saves one; if not, run the same hepb submit with a longer --time."
                said=1
                sleep 1
              done
              echo "the time limit is near, with $now members saved; asking Slurm to requeue this task"
              for _ in 1 2 3; do
                # Incomplete keeps a task that was just cancelled from coming back.
                answer=$(scontrol requeue Incomplete "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" 2>&1) && return
                sleep 1
                if [[ $ending ]]; then return; fi
              done
              echo "error: Slurm did not requeue this task ($answer). It works on until its limit;" \
                "then run the same hepb submit again, which goes on from the checkpoint."
            }

            before=$(saved)
            {{Shell.Line([.. Program, "run", .. runArguments])}} \
              --resume --shard "$SLURM_ARRAY_TASK_ID/{{folder.Count}}" -o "$shard" \
              --threads "${SLURM_CPUS_ON_NODE:-1}" &
            run=$! woken=1
            # A signal ends the wait, but not the run.
            while [[ $woken ]]; do
              woken=
              if [[ $warned ]]; then warned= && requeue >&2; fi
              wait $run
              status=$?
            done
            # Failed members are the merge's to report.
            exit $((status == 3 ? 0 : status))

            """;

    public static string Merge(ShardFolder folder, bool overwrite) =>
        $$"""
            #!/bin/bash
            # Joins the shards, and removes them once the output is safely on disk.
            cd {{Shell.Quote(folder.Path)}} || exit 1
            # Outlive SIGTERM, to say what to do next.
            trap 'ending=1' TERM
            ending=
            shards=(shard-{0..{{folder.Count - 1}}}.h5)
            {{Shell.Line(Program)}} merge "${shards[@]}" -o {{Shell.Quote(folder.Output.Full)}}{{(
                overwrite ? " --force" : ""
            )}}
            status=$?
            if ((status == 0 || status == 3)); then
              rm "${shards[@]}"
            elif [[ $ending ]]; then
              echo "error: the merge was stopped, and the shards are kept. The same hepb submit queues it alone;" \
                "if it ran out of time, add --merge-sbatch=--time=LIMIT." >&2
            fi
            exit $status

            """;
}
