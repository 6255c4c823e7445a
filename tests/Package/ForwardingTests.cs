namespace HepBGpu.Tests.Package;

/// <summary>A compiled program names the assembly that held each type when it was built.</summary>
public sealed class ForwardingTests
{
    [Theory]
    [InlineData(typeof(InputException), "HepBGpu.Models")]
    [InlineData(typeof(MemberStatus), "HepBGpu.Host")]
    public void ATypeThatMovedIsFoundWhereItWasReleased(Type type, string assembly) =>
        Assert.Same(type, Type.GetType($"{type.FullName}, {assembly}"));
}
