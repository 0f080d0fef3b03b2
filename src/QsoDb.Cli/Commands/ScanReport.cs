using QsoDb.Data.Analysis;
using QsoDb.Data.Scanning;
using QsoDb.Formats.Tables;
using QsoDb.Scoring;

namespace QsoDb.Cli.Commands;

/// <summary>Says how a scan read its files and what it found.</summary>
/// <param name="call">The command.</param>
/// <param name="to">Standard output, unless the scores themselves go there.</param>
/// <param name="options">What was asked for.</param>
internal sealed class ScanReport(Call call, TextWriter to, ScanOptions options)
{
    public void PrintReadings(ScanResult result)
    {
        IngestReport.PrintReadings(call, result.Files, to);
        foreach (string warning in result.Warnings.Distinct().Take(20))
        {
            call.Warn(warning);
        }
    }

    public void PrintTally(ScanTally tally, bool withBands)
    {
        var bands = tally.Bands.GroupBy(count => count.Band).OrderBy(band => band.Key, StringComparer.Ordinal).ToList();
        if (withBands && bands.Count > 0)
        {
            to.WriteLine(
                $"The result has {Plural.Of(tally.Sources, "source")}, "
                + $"with {Plural.Of(tally.Curves, "curve")} of {Plural.Of(tally.Epochs, "epoch")}.\n");
            call.Print(
                [new("band", ValueKind.Text), .. ScoreReport.CountColumns],
                bands.Select(band => (object?[])
                [
                    band.Key,
                    .. ScoreReport.Counts(status => band.Sum(count => count.Status == status ? count.Curves : 0)),
                ]));
            to.WriteLine();
        }

        IngestReport.PrintLeftOut(to, tally.LeftOut);
        if (withBands && options.Run.Scoring.Odds && tally.Sources > 0)
        {
            to.WriteLine(
                $"{tally.Recommended:N0} of {Plural.Of(tally.Sources, "source")} "
                + $"{ScoreReport.AreRecommended(tally.Recommended)}.");
        }

        foreach (var band in bands.Where(band => band.Any(count => count.Status == ScoreStatus.NoModel)))
        {
            call.Warn(AnalysisBand.NoModel(band.Key, "scan"));
        }

        Warn(tally, [.. bands.Select(band => band.Key)]);
    }

    public void PrintNext(string output)
    {
        string selection = options.Run.Scoring.Odds ? "recommended" : "default";
        call.Error.WriteLine(
            $"Next: qsodb query --db {output} \"SELECT * FROM candidates WHERE selection = '{selection}'\"");
    }

    private void Warn(ScanTally tally, string[] bands)
    {
        ScoreReport.WarnOfInflated(call, tally.Inflated);
        if (tally.Sources == 0 && options.Cone is not null)
        {
            call.Warn(
                "No source is within the cone, whose position is in degrees. A source with no position is in no cone.");
            return;
        }

        foreach (string name in options.Run.Bands.Where(name => !bands.Any(band => SurveyBands.Matches(name, band))))
        {
            call.Warn($"No source has the band {name} that --bands names.");
        }
    }
}
