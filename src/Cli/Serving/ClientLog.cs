using System.Text;
using System.Text.Json.Nodes;

namespace HepBGpu.Cli.Serving;

/// <summary>
/// Standard error as messages: "draw" for the status line, and "log" for each lasting one. What is said after the
/// client has stopped listening, such as where a checkpoint is, goes to the real one.
/// </summary>
internal sealed class ClientLog(Channel channel, TextWriter error) : TextWriter
{
    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(string? value)
    {
        if (value is ['\r', ..])
        {
            channel.Send(new JsonObject { ["draw"] = value });
        }
        else
        {
            WriteLine(value?.TrimEnd());
        }
    }

    public override void WriteLine(string? value)
    {
        if (channel.HasClient)
        {
            channel.Send(new JsonObject { ["log"] = value ?? "" });
        }
        else
        {
            error.WriteLine(value);
        }
    }
}
