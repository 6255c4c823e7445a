namespace HepBGpu.Core;

/// <summary>The unit and meaning of a quantity, from the model file to the results.</summary>
internal sealed record Label(string Unit, string Description)
{
    public string DescriptionOr(string name) => Description.Length == 0 ? name : Description;
}
