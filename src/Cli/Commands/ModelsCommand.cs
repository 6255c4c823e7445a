using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Models;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Cli.Commands;

internal static class ModelsCommand
{
    public static Command Create(Session session)
    {
        var name = new Argument<string?>("MODEL")
        {
            Description = "The model to print. Save it, edit it, and name its path in a scenario.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("models", "List the built-in models, or print one.") { name };
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            string? wanted = parsed.GetValue(name);
            (string Name, ModelSyntax Syntax)[] models =
            [
                .. (wanted is null ? BuiltInModels.Names : [wanted]).Select(one => (one, Find(one))),
            ];
            if (parsed.GetValue(json))
            {
                JsonObject[] described = Array.ConvertAll(models, model => Describe(model.Name, model.Syntax));
                session.WriteJson(wanted is null ? new JsonArray(described) : described[0]);
            }
            else if (wanted is null)
            {
                session.WriteTable(models.Select(model => (string[])[model.Name, model.Syntax.Title]));
            }
            else
            {
                session.Output.Write(models[0].Syntax.Source.Text);
            }
        });
        return command;
    }

    /// <summary>A built-in model by its name, or a model file by its path.</summary>
    public static ModelSyntax Find(string name) =>
        ModelParser.Parse(
            BuiltInModels.Find(name)
                ?? (
                    File.Exists(name) || name.AsSpan().ContainsAny("./\\")
                        ? TextFile.Read(name, "model", out _)
                        : throw new InputException(
                            $"unknown model '{Location.Printable(name)}'. {Spelling.Suggest(name, BuiltInModels.Names)}"
                        )
                )
        );

    private static JsonObject Describe(string name, ModelSyntax model) =>
        new JsonObject
        {
            ["name"] = name,
            ["title"] = model.Title,
            ["compartments"] = new JsonArray([
                .. model.Compartments.Select(compartment => (JsonNode)compartment.Name.Name),
            ]),
            ["parameters"] = new JsonArray([
                .. model.Parameters.Select(parameter => new JsonObject
                {
                    ["name"] = parameter.Name.Name,
                    ["default"] = ScenarioTemplate.TextOf(parameter.Value),
                    ["units"] = parameter.Label.Unit,
                    ["description"] = parameter.Label.Description,
                }),
            ]),
            ["text"] = model.Source.Text,
        };
}
