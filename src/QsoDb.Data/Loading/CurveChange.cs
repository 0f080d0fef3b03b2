using QsoDb.Scoring;

namespace QsoDb.Data.Loading;

/// <summary>A curve that a load changes, and the epochs to write for it, valid until the next is asked for.</summary>
internal readonly record struct CurveChange(
    long SourceKey, int BandKey, CurveSummary Summary, ArraySegment<Epoch> Epochs);

/// <summary>Curves that several threads may enumerate at once, once each. A curve goes to only one of them.</summary>
/// <param name="All">A single thread gets them in order.</param>
/// <param name="Epochs">How many they hold, or long.MaxValue if that is not known yet.</param>
/// <param name="MeanLength">The epochs of a curve, roughly.</param>
internal sealed record SharedCurves(IEnumerable<CurveChange> All, long Epochs, double MeanLength);

/// <summary>
/// Whether a stored curve that gains some epochs, and then has a total, should be written whole again.
/// </summary>
internal delegate bool RewriteRule(long sourceKey, int addedEpochs, int totalEpochs);
