using System.CommandLine;
using System.Globalization;
using QsoDb.Data;
using QsoDb.Data.Scanning;
using QsoDb.Data.Scanning.Hats;
using QsoDb.Formats;

namespace QsoDb.Cli.Commands;

internal sealed class ScanCommand : Verb
{
    private static readonly Dictionary<string, string> Reworded = new()
    {
        ["--dry-run"] = "List a HATS catalogue's partitions that need work, or show how other files would be read",
        ["--join-radius"] = "Join ids by position: 1.5 suits ZTF",
        ["--rename-band"] = "Give a band another name; bands of one name form one curve",
        ["--full"] = "Do all the work again, up to date or not",
        ["--bands"] = "Report only these bands; g includes ztf_g and the like, and gr adds the mean of g and r",
        ["--model"] = "A model of the store that --db names [default: butler-bloom-2011]",
        ["--model-band"] = "Score a band with the model's row for another",
        ["--prior"] = "The share of quasars that quasar_probability assumes [default: 0.5]",
    };

    private readonly IngestCommand _ingest = new();
    private readonly ScoreCommand _score = new();
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "A folder for the result, or a file such as scores.csv [default: print it]",
        HelpName = "path",
    };

    private readonly Option<string> _format =
        new("--format") { Description = "Give a flat table in one of the formats of query", HelpName = "name" };
    private readonly Option<string> _cone = new("--cone")
    {
        Description = "Only the sources in a circle, in degrees; the radius may end in arcmin or arcsec",
        HelpName = "ra,dec,radius",
    };

    private readonly Option<string> _shard = new("--shard")
    {
        Description = "Do the i-th of n shares of a HATS catalogue, counted from 0 or 1",
        HelpName = "i/n",
    };
    private readonly Option<string[]> _partitions = new("--partition")
    {
        Description = "Do only these partitions of a HATS catalogue",
        HelpName = "order/pixel,...",
    };

    // A Dask worker that is killed cannot stop the scan that it started, but its end of the pipe closes.
    private readonly Option<bool> _untilInputCloses = new("--until-input-closes") { Hidden = true };

    // The last step on Dask, which must not take on the partitions whose tasks failed.
    private readonly Option<bool> _assemble = new("--assemble") { Hidden = true };

    public ScanCommand()
        : base(
            "scan",
            "Score files where they lie, with no store. A HATS catalogue gives a HATS catalogue.",
            "qsodb scan Mrk335_ztf.csv",
            "qsodb scan lightcurves/ --output scores.csv",
            "qsodb scan ztf_dr22 --output out --join-radius 1.5 --cone 180,30,2",
            "qsodb scan ztf_dr22 --output out --shard $SLURM_ARRAY_TASK_ID/100",
            "qsodb query --db out \"SELECT * FROM candidates WHERE selection = 'recommended'\"")
    {
        Add(_ingest.Paths);
        foreach (Option option in (Option[])
        [
            _output, _format, _cone, _shard, _partitions, _untilInputCloses, _assemble, .. _ingest.Options,
            .. _score.Options,
        ])
        {
            option.Description = Reworded.GetValueOrDefault(option.Name, option.Description!);
            Add(option);
        }
    }

    public override void Run(Call call)
    {
        string[] paths = call.Value(_ingest.Paths)!;
        ReadingOptions.RejectUnknownFlags(paths);
        ScanOptions options = ReadOptions(call);
        string? output = call.Value(_output) switch
        {
            "" => throw new UsageException("--output is empty."),
            "-" => null,
            var given => given,
        };
        bool isFolder = output is not null && call.Value(_format) is null
            && (Directory.Exists(output) || TableWriter.FormatOf(output) is null);
        HatsCatalog? catalog = paths is [string only] && isFolder ? HatsCatalog.Open(only) : null;
        if (call.Value(_untilInputCloses))
        {
            new Thread(StopWhenInputCloses) { IsBackground = true }.Start();
        }

        if (catalog is not null)
        {
            var scan = new HatsScan(catalog, output!, options, call.Cancellation);
            var work = new CatalogScan(call, catalog, scan, output!, options);
            if (call.Value(_assemble))
            {
                work.Assemble();
            }
            else
            {
                work.Run(ReadShare(call, scan), call.Value(_ingest.DryRun));
            }
        }
        else if (call.Value(_shard) is not null || Items(call.Value(_partitions)).Length > 0)
        {
            throw new UsageException(
                "--shard and --partition need one HATS catalogue, and a folder for --output. "
                + "Give each job of other files its own.");
        }
        else if (call.Value(_ingest.DryRun))
        {
            _ingest.Run(call);
        }
        else
        {
            ScanFiles(call, paths, options, output, isFolder);
        }
    }

    private static void StopWhenInputCloses()
    {
        using Stream input = Console.OpenStandardInput();
        input.CopyTo(Stream.Null);
        Environment.Exit(Program.Failure);
    }

    private static Cone ParseCone(string text)
    {
        string[] parts = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        string radius = parts.ElementAtOrDefault(2) ?? "", size = radius.TrimEnd([.. "acdegimnrs"]);
        double perDegree =
            radius[size.Length..] switch { "" or "d" or "deg" => 1, "arcmin" => 60, "arcsec" => 3600, _ => double.NaN };
        var cone = parts.Length == 3 ? new Cone(Number(parts[0]), Number(parts[1]), Number(size) / perDegree) : default;
        return cone is { Ra: >= -360 and <= 360, Dec: >= -90 and <= 90, Radius: > 0 and <= 180 }
            ? cone
            : throw new UsageException(
                $"--cone takes ra,dec,radius in degrees, such as 180,-30,2 or 180,-30,5arcmin, not '{text}'.");

        static double Number(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN;
    }

    private void ScanFiles(Call call, string[] paths, ScanOptions options, string? output, bool isFolder)
    {
        if (output is not null && paths.Any(path => Path.GetFullPath(path) == Path.GetFullPath(output)))
        {
            throw new UsageException($"{output} is the input. Give --output another path.");
        }

        if (call.Output is PipedOutput pipe)
        {
            pipe.StopsWhenClosed = output is null;
        }

        TableFormat? format = isFolder || (output is null && call.Value(_format) is null)
            ? null
            : QueryCommand.ChooseFormat(call.Value(_format), output);
        bool withOdds = options.Run.Scoring.Odds;
        bool isQueryable = isFolder || (format == TableFormat.Parquet && call.Value(_format) is null);
        ScanResult result = output is null ? Scan(null) : call.WithProgress("Scanning", Scan);
        var report = new ScanReport(call, output is null ? call.Error : call.Out, options);
        if (result.Files.Count == 0)
        {
            call.Out.WriteLine($"{output} is up to date. --full scores everything again.");
        }

        report.PrintReadings(result);
        report.PrintTally(result.Tally, withBands: output is not null);
        if (isQueryable)
        {
            report.PrintNext(output!);
        }

        ScanResult Scan(IProgress<double>? progress)
        {
            var scan = new FileScan(paths, options, progress, call.Cancellation);
            return isFolder ? scan.ToFolder(output!)
                : isQueryable ? scan.ToParquet(OutputFile.Checked(output!))
                : format is not { } flat ? scan.To(blocks => ScanAnswer.Print(call, blocks, withOdds))
                : output is null
                    ? scan.To(blocks => TableWriter.Write(ScanTable.Of(blocks, withOdds), call.Output, flat))
                : scan.To(
                    blocks =>
                        OutputFile.Write(output, file => TableWriter.Write(ScanTable.Of(blocks, withOdds), file, flat)),
                    output);
        }
    }

    private ScanOptions ReadOptions(Call call)
    {
        var options = new ScanOptions(_ingest.ReadOptions(call), _score.ReadOptions(call))
        {
            Cone = call.Value(_cone) is { } cone ? ParseCone(cone) : null,
        };
        if (call.GivenLocation is not null || !options.Models.Rows.Any(row => row.Model == options.Run.Model))
        {
            using QsoStore store = call.OpenStoreReadOnly();
            store.RequireCurrent();
            options = options with { Models = store.Engine.Explained(() => StoreModels.Read(store.Engine.Connection)) };
        }

        options.Check();
        return options;
    }

    /// <summary>The partitions that this process is to do, or null for all.</summary>
    private CatalogScan.Share? ReadShare(Call call, HatsScan scan)
    {
        string[] named = Items(call.Value(_partitions));
        if (call.Value(_shard) is not { } shard)
        {
            return named.Length == 0 ? null : new([.. named.Select(Partition).Distinct()], MayAssemble: false);
        }

        if (named.Length > 0 || shard.Split('/') is not [string index, string count]
            || !int.TryParse(index, out int i) || !int.TryParse(count, out int n) || n < 1 || i < 0 || i > n)
        {
            throw new UsageException(
                "--shard takes i/n, such as 3/100, and no --partition. i goes from 0 to n - 1, or from 1 to n.");
        }

        return new([.. scan.Wanted.Where((_, place) => (place + 1) % n == i % n)], MayAssemble: true);

        HealpixPixel Partition(string name) => name.Split('/') is [string order, string number]
            && HealpixPixel.Parse(order, number) is { } pixel && scan.Wanted.Contains(pixel)
                ? pixel
                : throw new UsageException(
                    $"'{name}' is not a partition of this scan, such as {scan.Wanted[0]}. --dry-run lists them.");
    }
}
