namespace HepBGpu.Tests.Models;

/// <summary>Mixing matrices and totals over strata, against closed forms.</summary>
public sealed class StrataMixingTests
{
    // Two and four people, so that I' = [[0.5, 0.25], [1, 0.5]] I, whose eigenvalues are 0 and 1.
    private const string Groups = """
        grid age_max = 2, years = 2
        strata risk = low, high
        compartment N over age by risk
        compartment I by risk [people]
        matrix contacts over risk = ((1, 1),
                                     (2, 2))
        birth N = if(high, 2, 1)
        initial N = if(high, 2, 1)
        initial I_low = 1
        source I = mix(contacts, I, integral(N))

        """;

    [Fact]
    public void ARowHoldsTheContactsOfOnePerson()
    {
        var run = new Exact(Groups, "output.series = [\"I_low\", \"I_high\", \"I\", \"N\"]");
        run.Is("I_low", t => 1 + (Math.Exp(t) - 1) / 2);
        run.Is("I_high", t => Math.Exp(t) - 1);
        run.Is("I", t => 1 + 1.5 * (Math.Exp(t) - 1));
        run.Is("N", _ => 6);
    }

    [Theory]
    [InlineData("parameters.contacts = [[0, 0], [\"2 * 3\", 0]]")]
    [InlineData("parameters = { contacts_high_low = 6, contacts = [[0, 0], [1, 0]] }")]
    [InlineData(
        "parameters.contacts = [[0, 0], [1, 0]]\nsweep = { design = \"grid\", parameters.contacts_high_low = [6] }"
    )]
    public void AScenarioSetsTheRowsOrOneEntry(string setting) => new Exact(Groups, setting).Is("I_high", t => 3 * t);

    [Fact]
    public void AMatrixMayBeOverTwoStrataAndAnEntryOverAge()
    {
        var run = new Exact(
            """
            grid age_max = 4, years = 1
            strata sex = f, m
            strata risk = low, high
            compartment N over age by sex, risk
            birth N = 1
            initial N = 1
            matrix c over sex, risk = ((0, 0, 1, 2), (0, 0, 3, 4), (5, 6, 0, 0), (7, 8, 0, 0))
            let felt by sex, risk = mix(c, if(high, 0.1, 0.01) * a / 2 * N, N)
            output mean by sex, risk = integral(felt) / 4
            """,
            """
            parameters.c_m_low_f_high = { matrix = [[1, 0], [0, 3]], bands = [0, 2], rows = "participant" }
            output.series = ["mean_f_high", "mean_m_low", "N_m"]
            """
        );
        run.Is("mean_f_high", _ => 0.43);
        run.Is("mean_m_low", _ => 0.05 + (0.05 + 3 * 0.15) / 2);
        run.Is("N_m", _ => 8);
    }

    [Fact]
    public void ATotalIsKeptOnlyOnRequest()
    {
        using var sandbox = new Sandbox();
        Assert.Equal(["N_low", "N_high", "I_low", "I_high"], sandbox.Model(Groups).Series);
    }

    [Theory]
    [InlineData("matrix c over risk = ((1, 2), (3))", "", "needs 2 rows of 2 entries")]
    [InlineData("matrix c over risk = 3", "", "Give its rows in brackets")]
    [InlineData("matrix c over rsk = ((1))", "", "Did you mean 'risk'")]
    [InlineData("output x = mix(contacts, I, I)", "", "Declare that 'by risk'")]
    [InlineData("output x = 2 * contacts", "", "as in contacts_low_high")]
    [InlineData("rate contacts = 1", "", "already declared")]
    [InlineData("", "parameters.contacts = 3", "such as contacts_low_high")]
    [InlineData("", "parameters.contacts = [[1, 2]]", "needs 2 rows of 2 entries")]
    [InlineData("", "parameters.contacts_low_low = -1", "'contacts_low_low' is negative")]
    public void AMistakeIsNamed(string line, string setting, string expected) =>
        Assert.Contains(expected, Exact.Refusal(Groups + line, setting));
}
