namespace HepBGpu.Models.Expressions;

/// <summary>What a compartment is structured by: nothing, age, or time since infection.</summary>
internal enum Axis
{
    None,
    Age,
    Tau,

    /// <summary>No compartment's: the age a2 of the other person in a contact, within a kernel.</summary>
    Partner,
}
