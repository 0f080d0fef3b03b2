using QsoDb.Data.Engines;
using QsoDb.Formats.Identity;

namespace QsoDb.Data.Loading;

/// <summary>Weighs whether ids that a load shares with the store, or between its files, name the same sources.</summary>
internal static class IdentityChecks
{
    /// <summary>Warnings of the doubtful ones.</summary>
    /// <exception cref="Formats.InputException">Some plainly do not.</exception>
    public static List<string> Run(
        StoreEngine engine, IncomingPhotometry incoming, SourceRegister sources, bool areBandsNew,
        CancellationToken cancellation)
    {
        List<(NamedSource Source, double Arcsec)> displaced = sources.Displaced;
        if (displaced.Find(source => source.Arcsec > SamePlace.ElsewhereArcsec) is { Arcsec: > 0 } elsewhere)
        {
            throw SamePlace.Elsewhere(elsewhere.Source.File, elsewhere.Source.Id, elsewhere.Arcsec, "the store");
        }

        List<string> warnings = [];
        if ((displaced.Count > 0 ? displaced[0] : incoming.Displaced) is var (source, arcsec))
        {
            warnings.Add(source.DisplacedBy(arcsec));
        }

        warnings.AddRange(Namesakes.Check(engine, incoming, sources, cancellation));

        // Another survey's ids are the store's nearly all, or only by chance.
        if (areBandsNew && sources.Known < sources.Added && sources.Unconfirmed.Take(1).ToList() is [var example])
        {
            warnings.Add(
                $"The store had {sources.Known} of these ids, such as {example.Id}, in other bands, and no position "
                + "shows them to be the same sources. They were joined by id. If two surveys use one id by chance, "
                + "load them into a new store, one with --id-prefix.");
        }

        return warnings;
    }
}
