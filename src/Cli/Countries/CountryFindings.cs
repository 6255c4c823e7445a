using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;

namespace HepBGpu.Cli.Countries;

/// <summary>A view, with its source's value and the model's.</summary>
internal sealed record Compared(View View, double Source, double Model);

/// <summary>What the summary and the world's page need of one country.</summary>
/// <param name="Country">Whose.</param>
/// <param name="Fit">Its posterior.</param>
/// <param name="Outlook">Under each policy.</param>
/// <param name="Views">Those in the data folder.</param>
/// <param name="Costs">The model's.</param>
/// <param name="ErrorEstimate">Of the central run.</param>
internal sealed record CountryFindings(
    Country Country,
    CountryFit Fit,
    Outlook Outlook,
    Compared[] Views,
    UnitCost[] Costs,
    double ErrorEstimate
);
