using QsoDb.Data;
using QsoDb.Data.Scanning;
using QsoDb.Data.Scanning.Hats;
using QsoDb.Formats.Tables;

namespace QsoDb.Cli.Commands;

/// <summary>The scan of a HATS catalogue, as the user sees it.</summary>
internal sealed class CatalogScan(Call call, HatsCatalog catalog, HatsScan scan, string output, ScanOptions options)
{
    /// <summary>The bad partitions that are described without --verbose.</summary>
    private const int Described = 20;

    private readonly ScanReport _report = new(call, call.Out, options);
    private readonly List<PartitionOutcome> _outcomes = [];

    public void Run(Share? share, bool isDryRun)
    {
        List<HealpixPixel> pixels = share?.Pixels ?? scan.Wanted, pending = scan.Pending(pixels);
        if (isDryRun)
        {
            pending.ForEach(pixel => call.Out.WriteLine(pixel));
            call.Error.WriteLine(
                $"{pending.Count:N0} of {Plural.Of(pixels.Count, "partition")} may need work. Nothing was written.");
            return;
        }

        call.WithProgress("Scanning", progress =>
        {
            scan.Run(pending, _outcomes.Add, progress);
            return true;
        });
        _outcomes.Sort((one, other) => one.Pixel.First.CompareTo(other.Pixel.First));
        List<ScanResult> results = [.. _outcomes.Select(outcome => outcome.Result).OfType<ScanResult>()];
        List<PartitionOutcome> failed = _outcomes.FindAll(outcome => outcome.Failure is not null);
        var tally = new ScanTally();
        results.ForEach(result => tally.Add(result.Tally.Properties));
        _report.PrintReadings(
            new ScanResult(
                tally,
                [.. results.SelectMany(result => result.Files)],
                [.. results.SelectMany(result => result.Warnings)]));
        int current = pixels.Count - results.Count - failed.Count;
        call.Out.WriteLine(
            $"Scored {Plural.Of(results.Count, "partition")}; "
            + $"{current:N0} {(current == 1 ? "was" : "were")} up to date.");
        Conclude(share is null || (share.MayAssemble && scan.IsComplete()) ? scan.Assemble() : null, share, tally);
        if (failed.Count > 0)
        {
            throw Failure(failed, pixels.Count);
        }
    }

    /// <summary>Makes the catalogue of what other processes have scored.</summary>
    public void Assemble()
    {
        if (scan.Assemble() is { Missing: > 0 and int missing })
        {
            throw new StoreException(
                $"{output} lacks {missing:N0} of {Plural.Of(scan.Wanted.Count, "partition")}. "
                + "The same scan does them once they are mended.");
        }
    }

    private void Conclude(CatalogOutcome? outcome, Share? share, ScanTally own)
    {
        bool isCatalog = outcome is not null && outcome.Missing < scan.Wanted.Count;
        if (isCatalog || own.Sources > 0)
        {
            _report.PrintTally(isCatalog ? outcome!.Tally : own, withBands: true);
        }

        if (outcome is { SetAside: > 0 })
        {
            call.Warn($"{Plural.Of(outcome.SetAside, "partition")} of an earlier scan left the catalogue. "
                + "They are kept in its folder _qsodb, and come back with a command that needs them as they are.");
        }

        if (isCatalog)
        {
            _report.PrintNext(output);
        }
        else if (share is not null)
        {
            call.Error.WriteLine(share.MayAssemble
                ? "The last shard to finish completes the catalogue, as does the same command without --shard."
                : "The same command without --partition completes the catalogue.");
        }
    }

    private StoreException Failure(List<PartitionOutcome> failed, int partitions)
    {
        foreach (PartitionOutcome outcome in call.Verbose ? failed : failed.Take(Described))
        {
            call.Error.WriteLine(
                $"error: partition {outcome.Pixel}: {AlignedTextWriter.Printable(outcome.Failure!.Message)}");
        }

        string more = failed.Count > Described && !call.Verbose ? " --verbose names them all." : "";
        string edges = scan.JoinsNeighbours ? " Until then, sources at their edges lack the epochs in them." : "";
        string others = failed.Count < partitions
            ? $" The others are in {output}, and the same command does the rest once these are mended.{edges}"
            : "";
        return new StoreException(
            $"{failed.Count:N0} of {Plural.Of(partitions, "partition")} of {catalog.Folder} could not be "
            + $"read.{more}{others}");
    }

    /// <summary>Some of the partitions, for one of several processes.</summary>
    /// <param name="Pixels">Which.</param>
    /// <param name="MayAssemble">Whether this process makes the catalogue if it finds that the
    /// others have finished.</param>
    internal sealed record Share(List<HealpixPixel> Pixels, bool MayAssemble);
}
