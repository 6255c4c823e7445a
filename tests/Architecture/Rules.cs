namespace HepBGpu.Tests.Architecture;

/// <summary>Holds a reference to the arrows of <see cref="Layer.All"/>.</summary>
internal static class Rules
{
    /// <summary>Why a reference is forbidden, or null if it is allowed.</summary>
    public static string? Fault(Reference reference)
    {
        (TypeName from, TypeName to) = reference;
        Layer layer = Layer.Named(from.Layer!);
        if (layer.RankOf(from.Namespace) < 0)
        {
            return $"{reference}: {from.Namespace} has no place among the namespaces of {layer.Name}";
        }
        if (layer.MustNotUse.Any(barred => to.ToString().StartsWith(barred, StringComparison.Ordinal)))
        {
            return $"{reference}: that is barred in {layer.Name}";
        }
        if (to.Layer is null)
        {
            return null;
        }
        if (to.Layer == layer.Name)
        {
            return layer.RankOf(to.Namespace) > layer.RankOf(from.Namespace)
                ? $"{reference}: that namespace is a later one of {layer.Name}"
                : null;
        }
        if (!layer.MayUse.Contains(to.Layer))
        {
            return $"{reference}: {layer.Name} may not use {to.Layer}";
        }
        return Layer.Named(to.Layer).Surface.Contains(to.Name)
            ? null
            : $"{reference}: that is not in src/{to.Layer}/Surface.txt";
    }
}
