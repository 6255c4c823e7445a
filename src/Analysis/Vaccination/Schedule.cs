namespace HepBGpu.Analysis.Vaccination;

/// <summary>A share of each birth cohort that gets a dose at an age.</summary>
internal readonly record struct Dose(double Age, double Share);

/// <summary>
/// Doses by rising age, with what they cost for each birth and the reproduction number that they leave.
/// </summary>
internal sealed record Schedule(Dose[] Doses, double Cost, double Radius);

/// <summary>
/// Problem I, the least cost that reaches a target; or problem II, the least reproduction number within a budget.
/// </summary>
internal sealed record Goal(double? Target, double Budget);
