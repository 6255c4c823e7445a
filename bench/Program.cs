using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HepBGpu.Bench;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["facts", string folder]:
        KernelFacts.Write(folder);
        break;
    default:
        // In process, since the kernels are emitted at run time and gain nothing from a generated project.
        IConfig config = DefaultConfig.Instance.AddJob(
            Job.ShortRun.WithIterationCount(10).WithToolchain(InProcessEmitToolchain.Instance)
        );
        BenchmarkSwitcher.FromAssembly(typeof(KernelFacts).Assembly).Run(args, config);
        break;
}
