using QsoDb.Data.Engines;
using QsoDb.Scoring;

namespace QsoDb.Data.Analysis;

/// <summary>A band of a store, with the model and error floor of its current scores.</summary>
internal sealed record AnalysisBand(
    int Key, string Name, int? RunId, string? Model, string? ModelBand, double? A1, double? A2, double? A3, double? A4,
    double ErrorFloor, int ScoredLoadId, int LastLoadId, string? PriorModel, string? PriorSurvey)
{
    public const string OwnIds = "Where a survey gives each band its own id, as ZTF does, "
        + "join them by position with 'qsodb ingest FILES --join-radius 1.5'.";

    public BandModel? Coefficients { get; } = Model is null
        ? null
        : new BandModel(A1!.Value, A2!.Value, A3!.Value, A4!.Value);

    public ScoreOptions Scoring { get; } = new() { ErrorFloor = ErrorFloor };

    /// <summary>False for a combined band.</summary>
    public bool HasCurves => LastLoadId > 0;

    public bool HasUnscoredCurves => LastLoadId > ScoredLoadId;

    public static string NoModel(string band, string command = "score") =>
        $"No model covers band {band}. Borrow the nearest of u, g, r, i and z, "
        + $"as in 'qsodb {command} --model-band {band}=g', or fit one with 'qsodb calibrate'.";

    /// <summary>
    /// Every band. <paramref name="runId"/> is a run that is publishing its scores, and so counts as finished.
    /// </summary>
    public static List<AnalysisBand> All(StoreEngine engine, int runId = 0) =>
        engine.Query<AnalysisBand>(engine.Script("read_analysis_bands"), new { run_id = runId });

    /// <summary>The bands that a user's names stand for; with no names, every band that suits.</summary>
    public static List<AnalysisBand> Named(
        StoreEngine engine, IReadOnlyList<string> names, Predicate<AnalysisBand> suits)
    {
        List<AnalysisBand> all = All(engine);
        if (all.Count == 0)
        {
            throw new StoreException($"{engine.Name} has no light curves yet. Load some with 'qsodb ingest FILE'.");
        }

        HashSet<int> keys = [.. names.SelectMany(new StoreBands(engine).Named)];
        return all.FindAll(names.Count == 0 ? suits : band => keys.Contains(band.Key));
    }

    /// <summary>
    /// The two bands of each survey that has both: g and r stand also for ztf_g and ztf_r.
    /// Bands of two surveys must be named in full.
    /// </summary>
    public static List<(AnalysisBand First, AnalysisBand Second)> Pairs(StoreEngine engine, string first, string second)
    {
        List<AnalysisBand> seconds = Named(engine, [second], _ => true);
        List<(AnalysisBand, AnalysisBand)> pairs = [.. Named(engine, [first], _ => true).SelectMany(a => seconds
            .Where(
                b => a.Key != b.Key && a.HasCurves && b.HasCurves && a.Name[..^first.Length] == b.Name[..^second.Length]
                    && ShareSources(engine, a, b))
            .Select(b => (a, b)))];
        return pairs.Count > 0 ? pairs : throw new StoreException(
            $"No source in {engine.Name} has light curves in both {first} and {second} of one survey. "
            + $"{OwnIds} Bands of two surveys must be named in full, as in lsst_g,ztf_r.");
    }

    public AnalysisBand RequireCurves() =>
        HasCurves
            ? this
            : throw new StoreException(
                $"Band {Name} combines two bands' scores and has no light curves. Name one of the two.");

    /// <summary>For work that sets its results beside the scores, and so needs them up to date.</summary>
    public AnalysisBand RequireScores() =>
        HasUnscoredCurves
            ? throw new StoreException(
                $"Band {Name} has light curves that have not been scored. Run 'qsodb score' first.")
        : HasCurves && Model is null ? throw new StoreException(NoModel(Name))
        : this;

    private static bool ShareSources(StoreEngine engine, AnalysisBand first, AnalysisBand second) => engine.Single<long>(
        "SELECT COUNT(*) FROM store_curve a JOIN store_curve b ON b.source_key = a.source_key WHERE a.band_key = "
        + $"{first.Key} AND b.band_key = {second.Key}") > 0;
}
