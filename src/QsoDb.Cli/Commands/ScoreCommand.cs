using System.CommandLine;
using System.Diagnostics;
using QsoDb.Data;
using QsoDb.Data.Analysis;
using QsoDb.Formats.Tables;
using QsoDb.Scoring;

namespace QsoDb.Cli.Commands;

internal sealed class ScoreCommand : Verb
{
    private readonly Option<bool> _full = new("--full") { Description = "Score every curve, changed or not" };
    private readonly Option<string[]> _bands = new("--bands")
    {
        Description = "Score only these bands; "
            + "g includes ztf_g and the like, and gr adds the mean of g and r from now on",
        HelpName = "g,r",
    };
    private readonly Option<string> _model = new("--model")
    {
        Description = "A model from 'qsodb calibrate' or the table models [default: butler-bloom-2011]",
        HelpName = "name",
    };
    private readonly Option<string[]> _modelBands = new("--model-band")
    {
        Description = "Score a band with the model's row for another, from now on; V= undoes it",
        HelpName = "V=g",
    };
    private readonly Option<double> _errorFloor = new("--error-floor")
    {
        Description = "A systematic error, added in quadrature to every epoch's",
        HelpName = "mag",
    };
    private readonly Option<bool> _noOdds =
        new("--no-odds") { Description = "Leave log_odds NULL and give sources no verdict, which is faster" };
    private readonly Option<double?> _prior = new("--prior")
    {
        Description = "The share of quasars that quasar_probability assumes, from now on [at first: 0.5]",
        HelpName = "share",
    };
    private readonly Option<int?> _threads =
        new("--threads") { Description = "Threads that score [default: all cores]", HelpName = "n" };

    public ScoreCommand()
        : base(
            "score",
            "Score the curves whose data, model or options changed since the last run.",
            "qsodb score",
            "qsodb score --full --bands g,r",
            "qsodb score --bands gr",
            "qsodb score --model-band V=g --error-floor 0.01")
    {
        foreach (Option option in (Option[])
        [
            _full, _bands, _model, _modelBands, _errorFloor, _noOdds, _prior, _threads,
        ])
        {
            Add(option);
        }
    }

    public override void Run(Call call)
    {
        RunOptions options = ReadOptions(call);
        using QsoStore store = call.OpenStore();
        long start = Stopwatch.GetTimestamp();
        RunResult run = call.WithProgress("Scoring", progress => store.Score(options, progress, call.Cancellation));
        foreach (string band in options.Bands.Count > 0 ? new CombinedBands(store.Engine).Empty() : [])
        {
            call.Warn($"Band {band} is empty, because no source has both of its bands. {AnalysisBand.OwnIds}");
        }

        if (run.Curves == 0)
        {
            call.Out.WriteLine(run.Bands.Count == 0
                ? $"Run {run.RunId}: {store.Name} has no light curves yet. Load some with 'qsodb ingest FILE'."
                : $"Run {run.RunId}: nothing has changed since the last run. --full scores everything again.");
            return;
        }

        call.Out.WriteLine(
            $"Run {run.RunId} scored {Plural.Of(run.Curves, "curve")} of {Plural.Of(run.Epochs, "epoch")} in "
            + $"{Stopwatch.GetElapsedTime(start).TotalSeconds:F2} s.\n");
        List<BandResult> bands = [.. run.Bands.Where(band => band.Curves > 0)];
        call.Print(
            [new("band", ValueKind.Text), new("model", ValueKind.Text), .. ScoreReport.CountColumns],
            bands.Select(band => (object?[])
            [
                band.Band,
                band.Model is null ? "none" : $"{band.Model} ({band.ModelBand})",
                .. ScoreReport.Counts(band.Count),
            ]));
        foreach (BandResult band in bands.Where(band => band.Model is null))
        {
            call.Warn(AnalysisBand.NoModel(band.Band));
        }

        ScoreReport.WarnOfInflated(call, bands.Sum(band => band.Inflated));
        if (options.Scoring.Odds)
        {
            Recommend(call, store);
        }
    }

    private static void Recommend(Call call, QsoStore store)
    {
        (long recommended, long sources) = store.Engine.Explained(
            () => store.Engine.Single<(long, long)>(store.Engine.Script("count_recommended")));
        call.Out.WriteLine(
            $"\n{recommended:N0} of {Plural.Of(sources, "source")} in the store "
            + $"{ScoreReport.AreRecommended(recommended)}:");
        call.Out.WriteLine("  SELECT * FROM candidates WHERE selection = 'recommended' ORDER BY log_odds DESC");
    }

    internal RunOptions ReadOptions(Call call)
    {
        if (!(call.Value(_errorFloor) is >= 0 and < Epoch.MaxError))
        {
            throw new UsageException("--error-floor must be at least 0 and under 5 mag.");
        }

        return new RunOptions
        {
            Full = call.Value(_full),
            Bands = Items(call.Value(_bands)),
            Model = call.Value(_model) ?? QuasarModel.ButlerBloom2011.Name,
            ModelBands = Pairs(call, _modelBands, "V=g"),
            Scoring = new ScoreOptions { ErrorFloor = call.Value(_errorFloor), Odds = !call.Value(_noOdds) },
            QuasarPrior = call.Value(_prior) is null or (> 0 and < 1)
                ? call.Value(_prior)
                : throw new UsageException("--prior must be above 0 and below 1."),
            Threads = ThreadCount(call.Value(_threads)),
        };
    }
}
