using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Syntax;

/// <summary>A coefficient that a scenario gives as a table.</summary>
/// <param name="Axis">What the table's positions are.</param>
/// <param name="Inputs">
/// For a table that is derived, what from. They may use neither the state nor a swept parameter.
/// </param>
/// <param name="Build">Makes the table from the bound inputs and the values of the model's numbers.</param>
/// <param name="Location">Where it is described.</param>
internal sealed record TablePhrase(Axis Axis, Phrase[] Inputs, Func<Expr[], double[], Lookup> Build, Location Location)
    : Phrase(Location);

/// <summary>A contact matrix over age bands.</summary>
/// <param name="Edges">The age at which each band starts, from zero. The last band has no end.</param>
/// <param name="Contacts">[i][j]: the contacts of one person in band i with people in band j.</param>
/// <param name="Reciprocal">Whether to balance each pair of bands against the population at each time.</param>
/// <param name="Location">Where it is described.</param>
internal sealed record MatrixPhrase(double[] Edges, double[][] Contacts, bool Reciprocal, Location Location)
    : Phrase(Location);
