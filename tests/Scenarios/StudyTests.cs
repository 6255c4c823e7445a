using System.Reflection;
using System.Runtime.CompilerServices;
using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Tests.Scenarios;

/// <summary>A study is shared between threads and commands, so nothing may change it.</summary>
public sealed class StudyTests
{
    private static readonly Type[] Growable =
    [
        typeof(List<>),
        typeof(Dictionary<,>),
        typeof(OrderedDictionary<,>),
        typeof(HashSet<>),
    ];

    [Fact]
    public void NoPartHasASetterOrACollectionThatCanGrow()
    {
        HashSet<Type> parts = [];
        Collect(typeof(Study), parts);
        Assert.Contains(typeof(Flow), parts);
        Assert.Empty(
            parts
                .SelectMany(part => part.GetProperties())
                .Where(IsMutable)
                .Select(property => $"{property.DeclaringType!.Name}.{property.Name}")
        );
    }

    [Fact]
    public void ReadingItsOtherPartsLeavesItAsItWas()
    {
        Study study = Scenario.LoadStudy(Repository.Find("tests", "Formats", "version-1", "scenario.toml"));
        string[] inputs = [.. study.InputPaths];
        var plan = new FitPlan(study);
        Assert.Equal(inputs, study.InputPaths);
        Assert.Equal("survey.csv", Path.GetFileName(Assert.Single(plan.Study.InputPaths.Except(inputs))));
    }

    private static bool IsMutable(PropertyInfo property) =>
        (
            property.SetMethod is { IsPublic: true } setter
            && !setter.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit))
        )
        || (property.PropertyType.IsGenericType && Growable.Contains(property.PropertyType.GetGenericTypeDefinition()));

    private static void Collect(Type type, HashSet<Type> parts)
    {
        IEnumerable<Type> inner = type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments;
        if (!type.IsArray && type.Namespace!.StartsWith("HepBGpu", StringComparison.Ordinal) && parts.Add(type))
        {
            IEnumerable<Type> kinds = type.Assembly.GetTypes().Where(other => other.BaseType == type);
            inner = inner.Concat(kinds).Concat(type.GetProperties().Select(property => property.PropertyType));
        }
        foreach (Type part in inner)
        {
            Collect(part, parts);
        }
    }
}
