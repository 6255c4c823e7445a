namespace HepBGpu.Models.Expressions;

/// <summary>What a compartment is structured by: nothing, age, or time since infection.</summary>
internal enum Axis
{
    None,
    Age,
    Tau,
}
