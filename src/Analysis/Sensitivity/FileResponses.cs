using HepBGpu.Analysis.Summaries;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Sensitivity;

/// <summary>Takes one number of each member from a finished sweep, such as one that ran on a cluster.</summary>
internal static class FileResponses
{
    private const int BlockValues = 1 << 14;

    public static Responses Of(ResultSet results, string output, double? year)
    {
        ResultFile file = results.File;
        ResultArray[] parameters = results.Contents.Parameters;
        if (parameters.Length == 0)
        {
            throw new InputException(
                $"{file.Path}: sensitivity needs parameters that vary, and this file has none. "
                    + "Run a scenario with a [sweep]."
            );
        }
        ResultArray outcome = results.Contents.Named(
            output,
            [.. results.Contents.Outcomes.Where(array => array.Dimensions[^1] != Contents.State)],
            "outcome"
        );
        int column = results.Contents.IndexAt(outcome, year);
        RowReader[] inputs = Array.ConvertAll(parameters, parameter => new RowReader(file, parameter, BlockValues));
        RowReader outputs = new(file, outcome, BlockValues);
        RowReader errors = new(file, file[DatasetNames.ErrorEstimate], BlockValues);
        var responses = new Responses(
            Array.ConvertAll(parameters, parameter => parameter.Name),
            file.Members,
            IsSaltelli(inputs, file.Members),
            outcome.Dimensions.Length > 1 ? file.Numbers(DatasetNames.Time)[column] : null
        );
        foreach ((long row, MemberStatus status) in results.Rows())
        {
            double peak = 0;
            foreach (double value in outputs[row])
            {
                peak = Math.Max(peak, Math.Abs(value));
            }
            responses.Add(
                Array.ConvertAll(inputs, input => input[row][0]),
                status,
                outputs[row][column],
                errors[row][0] * peak
            );
        }
        return responses;
    }

    /// <summary>The members themselves show the design, whatever settings or shards made the file.</summary>
    private static bool IsSaltelli(RowReader[] inputs, long members)
    {
        int size = SaltelliDesign.GroupSize(inputs.Length);
        bool fits = members % size == 0;
        for (int parameter = 0; parameter < inputs.Length; parameter++)
        {
            for (long first = 0; fits && first < members; first += size)
            {
                (double a, double b) = (inputs[parameter][first][0], inputs[parameter][first + 1][0]);
                for (int place = 2; place < size; place++)
                {
                    fits &=
                        inputs[parameter][first + place][0] == (SaltelliDesign.TakesFromB(place, parameter) ? b : a);
                }
            }
        }
        return fits;
    }
}
