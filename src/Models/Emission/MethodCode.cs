using System.Reflection;
using System.Reflection.Emit;

namespace HepBGpu.Models.Emission;

/// <summary>A place in a method that a branch leads to.</summary>
internal sealed record CodeLabel(int Index);

internal sealed record CodeLocal(int Index, Type Type);

/// <summary>One of a cell's own methods, by its name.</summary>
internal sealed record OwnMethod(string Name);

/// <summary>A method's IL as a list, which can be compared with another's before any of it is compiled.</summary>
/// <param name="name">Its own.</param>
/// <param name="declared">The routine whose signature it has, and which it implements if it has that name.</param>
internal sealed class MethodCode(string name, MethodInfo declared)
{
    // A label is marked by an entry without a code.
    private readonly List<(OpCode? Code, object? Operand)> entries = [];
    private readonly List<CodeLocal> locals = [];
    private int labels;

    public string Name => name;
    public MethodInfo Declared => declared;
    public int Length => entries.Count;

    public CodeLabel DefineLabel() => new(labels++);

    public void MarkLabel(CodeLabel label) => entries.Add((null, label));

    public CodeLocal DeclareLocal(Type type)
    {
        locals.Add(new CodeLocal(locals.Count, type));
        return locals[^1];
    }

    public void Emit(OpCode code, object? operand = null) => entries.Add((code, operand));

    public bool IsSameAs(MethodCode other) =>
        (name, declared, Length) == (other.Name, other.Declared, other.Length)
        && locals.SequenceEqual(other.locals)
        && entries
            .Zip(other.entries)
            .All(pair => pair.First.Code == pair.Second.Code && AreSame(pair.First.Operand, pair.Second.Operand));

    public void WriteTo(ILGenerator il, Func<string, MethodInfo> own)
    {
        Label[] places = new Label[labels];
        for (int label = 0; label < labels; label++)
        {
            places[label] = il.DefineLabel();
        }
        List<LocalBuilder> variables = locals.ConvertAll(local => il.DeclareLocal(local.Type));
        foreach ((OpCode? instruction, object? operand) in entries)
        {
            OpCode code = instruction.GetValueOrDefault();
            switch (operand)
            {
                case null:
                    il.Emit(code);
                    break;
                case CodeLabel label when instruction is null:
                    il.MarkLabel(places[label.Index]);
                    break;
                case CodeLabel label:
                    il.Emit(code, places[label.Index]);
                    break;
                case CodeLabel[] branches:
                    il.Emit(code, Array.ConvertAll(branches, label => places[label.Index]));
                    break;
                case CodeLocal local:
                    il.Emit(code, variables[local.Index]);
                    break;
                case short number:
                    il.Emit(code, number);
                    break;
                case int number:
                    il.Emit(code, number);
                    break;
                case double number:
                    il.Emit(code, number);
                    break;
                case OwnMethod method:
                    il.Emit(code, own(method.Name));
                    break;
                case MethodInfo method:
                    il.Emit(code, method);
                    break;
                case ConstructorInfo constructor:
                    il.Emit(code, constructor);
                    break;
                case FieldInfo field:
                    il.Emit(code, field);
                    break;
                default:
                    il.Emit(code, (Type)operand);
                    break;
            }
        }
    }

    private static bool AreSame(object? first, object? second) =>
        (first, second) switch
        {
            (double x, double y) => BitConverter.DoubleToInt64Bits(x) == BitConverter.DoubleToInt64Bits(y),
            (CodeLabel[] x, CodeLabel[] y) => x.SequenceEqual(y),
            _ => Equals(first, second),
        };
}
