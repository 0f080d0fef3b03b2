using QsoDb.Formats.Tables;
using QsoDb.Scoring;

namespace QsoDb.Cli.Commands;

/// <summary>What <c>score</c> and <c>scan</c> both say of their scores.</summary>
internal static class ScoreReport
{
    /// <summary>A band's number of curves, then that of each status.</summary>
    public static IEnumerable<ResultColumn> CountColumns =>
        CurveScore.StatusLabels.Prepend("curves").Select(name => new ResultColumn(name, ValueKind.Integer));

    public static IEnumerable<object?> Counts(Func<ScoreStatus, long> curvesWith)
    {
        long[] counts = [.. Enum.GetValues<ScoreStatus>().Select(curvesWith)];
        return [counts.Sum(), .. counts];
    }

    public static void WarnOfInflated(Call call, long curves)
    {
        if (curves > 0)
        {
            call.Warn(
                $"Epochs with large errors inflate sigma_qso in {Plural.Of(curves, "curve")}. "
                + "The column is_inflated marks them; log_odds and the selection recommended are not affected.");
        }
    }

    public static string AreRecommended(long sources) =>
        sources == 1 ? "is recommended as a quasar" : "are recommended as quasars";
}
