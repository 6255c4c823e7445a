"""The SIMD kernel: the BenchmarkDotNet tables."""
from pathlib import Path

from common import BENCH, page, run


def write(scratch: Path) -> None:
    run(BENCH, "--filter", "*", "--artifacts", scratch / "bdn", "--exporters", "github")
    tables = ["\n".join(line for line in path.read_text().splitlines() if line.startswith("|")) for path in sorted(scratch.glob("bdn/results/*github.md"))]
    page("kernel", "The CPU kernel", f"""
`dotnet run -c Release --project bench -- --filter '*'` runs these alone. The kernel, for one member of the benchmark on its second level:

{tables[0]}

The whole sweep, in a warm process:

{tables[1]}
""")
