using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HepBGpu.Tests.Architecture;

/// <summary>A type, or the outermost one that holds it. Its layer is null if it is not ours.</summary>
internal sealed record TypeName(string? Layer, string Namespace, string Name)
{
    public override string ToString() => $"{Namespace}.{Name}";
}

/// <summary>One type's use of another.</summary>
internal sealed partial record Reference(TypeName From, TypeName To)
{
    private static readonly Dictionary<string, string> LayersByAssembly = Layer.All.ToDictionary(
        layer => layer.Assembly.GetName().Name!,
        layer => layer.Name
    );

    /// <summary>What the compiled code refers to, in signatures, attributes and the bodies of methods.</summary>
    public static IEnumerable<Reference> Compiled(ArchLoader loader) =>
        loader
            .Build()
            .Types.SelectMany(type =>
                type.Dependencies.SelectMany(use => WithArguments(use.Target, use.TargetGenericArguments))
                    .Select(target => new Reference(NameOf(type), NameOf(target)))
            );

    /// <summary>
    /// The compiler copies a constant and leaves no trace of its type, so those are looked for in the source.
    /// </summary>
    public static IEnumerable<Reference> ToConstants(string layer, IEnumerable<string> files)
    {
        ILookup<string, TypeName> owners = Layer
            .All.SelectMany(each => each.Assembly.GetTypes())
            .Where(type => type.Namespace is not null && !type.IsNested)
            .SelectMany(type => type.GetFields().Where(field => field.IsLiteral))
            .ToLookup(field => $"{field.DeclaringType!.Name}.{field.Name}", field => NameOf(field.DeclaringType!));
        foreach (string file in files)
        {
            string code = Comments().Replace(File.ReadAllText(file), "");
            var from = new TypeName(
                layer,
                Namespace().Match(code).Groups[1].Value,
                Path.GetFileName(file).Split('.')[0]
            );
            foreach (TypeName owner in Members().Matches(code).SelectMany(use => owners[use.Groups[1].Value]))
            {
                yield return new Reference(from, owner);
            }
        }
    }

    public override string ToString() => $"{From} -> {To}";

    private static IEnumerable<IType> WithArguments(IType type, IEnumerable<GenericArgument> arguments) =>
        arguments
            .SelectMany(argument => WithArguments(argument.Type, argument.GenericArguments))
            .Append(type)
            .Where(used => !used.IsGenericParameter);

    private static TypeName NameOf(IType type) => NameOf(type.Assembly.Name.Split(',')[0], type.FullName);

    private static TypeName NameOf(System.Type type) => NameOf(type.Assembly.GetName().Name!, type.FullName!);

    private static TypeName NameOf(string assembly, string fullName)
    {
        string outermost = fullName.Split('+', '`', '[', '&', '*', '<', ' ')[0];
        int dot = outermost.LastIndexOf('.');
        return new TypeName(
            LayersByAssembly.GetValueOrDefault(assembly),
            outermost[..Math.Max(0, dot)],
            outermost[(dot + 1)..]
        );
    }

    [GeneratedRegex(@"^\s*//.*$", RegexOptions.Multiline)]
    private static partial Regex Comments();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"\b(?=(\w+\.\w+))")]
    private static partial Regex Members();
}
