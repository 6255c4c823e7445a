namespace HepBGpu.Solver.Steady;

/// <summary>A member has no disease-free state to analyse. The message says why, and what to do.</summary>
internal sealed class NoSteadyStateException(string message) : Exception(message);
