using System.CommandLine;
using System.Diagnostics;
using DuckDB.NET.Data;
using QsoDb.Data;
using QsoDb.Data.DuckDb;
using QsoDb.Data.Engines;
using QsoDb.Formats;
using QsoDb.Formats.Values;
using QsoDb.Scoring;
using QsoDb.TestSupport;

namespace QsoDb.Benchmarks.Ingest;

/// <summary>
/// A survey's first load and the nights that follow, each night with one more epoch for every source.
/// </summary>
internal sealed class NightsBenchmark : Benchmark
{
    private const int Epochs = 60, FirstNight = 55000, Timings = 3;

    private readonly Option<int> _sources =
        new("--sources") { Description = $"Sources of {Epochs} epochs each", DefaultValueFactory = _ => 1_000_000 };

    private readonly Option<int> _nights =
        new("--nights") { Description = "Nights before the scoring; 1 skips it", DefaultValueFactory = _ => 100 };

    public NightsBenchmark()
        : base("nights", "qsodb ingest of a Parquet table and of a night, against a bare read; score after many nights")
    {
        Add(_sources);
        Add(_nights);
    }

    protected override void Run(ParseResult arguments, ScratchFolder folder, string qsodb)
    {
        int sources = arguments.GetValue(_sources), nights = arguments.GetValue(_nights);
        string survey = folder.Path("survey.parquet"), night = folder.Path("night.parquet");
        string store = folder.Path("store.duckdb"), fresh = folder.Path("fresh.duckdb");
        TimedProcess.Run(qsodb, "simulate", "--sources", $"{sources}", "--epochs", $"{Epochs}", "--output", survey);
        InDuckDb($"""
            COPY (
                SELECT source_id, 'g' AS band, round({FirstNight} + 0.3 * random(), 6) AS mjd,
                    round(19 + random(), 4) AS mag, round(0.02 + 0.02 * random(), 4) AS mag_err, ra, dec
                FROM {Quoting.SqlLiteral(folder.Path("survey.truth.csv"))}) TO {Quoting.SqlLiteral(night)}
            """);

        string read =
            $"SELECT max(source_id), max(band), sum(mjd), sum(mag), sum(mag_err) FROM {Quoting.SqlLiteral(survey)}";
        List<TimedProcess> reads = [], loads = [], nightLoads = [];
        double size = 0;
        for (int timing = 0; timing < Timings; timing++)
        {
            File.Delete(store);
            reads.Add(InDuckDb(read));
            loads.Add(TimedProcess.Run(qsodb, "ingest", survey, "--db", store));
            size = Megabytes(store);
            nightLoads.Add(TimedProcess.Run(qsodb, "ingest", night, "--db", store));
        }

        TimedProcess bare = TimedProcess.Median(reads);
        Print("bare read", bare, bare);
        Print("ingest", TimedProcess.Median(loads), bare);
        Print("ingest of a night", TimedProcess.Median(nightLoads), bare);
        Console.WriteLine(
            $"The night took the store from {size:N0} to {Megabytes(store):N0} MB, +{Megabytes(store) / size - 1:P1}.");
        if (nights > 1)
        {
            AddNights(store, sources, nights);
            CopyCurves(store, fresh);
            Console.WriteLine(
                $"The store has {Megabytes(store):N0} MB, "
                + $"and a fresh one of the same epochs {Megabytes(fresh):N0} MB.");
            CompareScoring(qsodb, store, fresh, "--no-odds");
            CompareScoring(qsodb, store, fresh);
        }
    }

    private static double Megabytes(string file) => new FileInfo(file).Length / 1e6;

    private static string Id(long number) => $"sim1-{number:D7}";

    private static void Print(string what, TimedProcess timed, TimedProcess baseline) => Console.WriteLine(
        $"{what,-34} {timed.Seconds,6:F2} s ({timed.Seconds / baseline.Seconds:F2}x), "
        + $"{timed.ProcessorSeconds,6:F2} s of processor ({timed.ProcessorSeconds / baseline.ProcessorSeconds:F2}x), "
        + $"{timed.PeakMegabytes:N0} MB");

    private static TimedProcess Here(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        TimeSpan used = Environment.CpuUsage.TotalTime;
        work();
        return new TimedProcess(Stopwatch.GetElapsedTime(start).TotalSeconds, Environment.WorkingSet / 1e6, "")
        {
            ProcessorSeconds = (Environment.CpuUsage.TotalTime - used).TotalSeconds,
        };
    }

    private static TimedProcess InDuckDb(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        return Here(() => DuckDbFile.Run(connection, sql));
    }

    private static void AddNights(string path, int sources, int nights)
    {
        var random = new Random(1);
        List<TimedProcess> loads = [.. Enumerable.Range(1, nights - 1).Select(night => Here(() => Load(night)))];
        Console.WriteLine(
            $"{loads.Count} more nights, from memory, took {loads.Average(load => load.Seconds):F2} s on average, "
            + $"and at most {loads.Max(load => load.Seconds):F2} s.");

        void Load(int night)
        {
            using QsoStore store = QsoStore.Open(path);
            store.Ingest("night", (sink, _) =>
            {
                for (int source = 1; source <= sources; source++)
                {
                    double mjd = Math.Round(FirstNight + night + 0.3 * random.NextDouble(), 6);
                    double magErr = Math.Round(0.02 + 0.02 * random.NextDouble(), 4);
                    sink.Keep(Id(source), "g", mjd, Math.Round(19 + random.NextDouble(), 4), magErr);
                }

                return [];
            });
        }
    }

    private static void CopyCurves(string from, string to)
    {
        using QsoStore source = QsoStore.OpenReadOnly(from), target = QsoStore.Open(to);
        target.Ingest("copy", (sink, _) =>
        {
            var all = new CurveScan("1 = 1") { Threads = 1 };
            source.Engine.ScanCurves(all, () => (keys, batch) => Copy(keys, batch, sink), CancellationToken.None);
            return [];
        });

        static void Copy(ReadOnlySpan<long> keys, CurveBatch batch, IEpochSink sink)
        {
            for (int i = 0; i < keys.Length; i++)
            {
                Range epochs = batch.Curves[i].Start..(batch.Curves[i].Start + batch.Curves[i].Length);
                sink.Keep(Id(keys[i]), "g", batch.Mjd[epochs], batch.Mag[epochs], batch.MagErr[epochs]);
            }
        }
    }

    private static void CompareScoring(string qsodb, string store, string fresh, params string[] flags)
    {
        TimedProcess Score(string path) => TimedProcess.Run(qsodb, ["score", "--full", "--db", path, .. flags]);
        var pairs = Enumerable.Range(0, Timings).Select(_ => (Fresh: Score(fresh), Nightly: Score(store))).ToList();
        TimedProcess baseline = pairs.Select(pair => pair.Fresh).MinBy(timed => timed.Seconds)!;
        string command = string.Join(' ', ["score --full", .. flags]);
        Print($"{command}, fresh", baseline, baseline);
        Print($"{command}, nightly", pairs.Select(pair => pair.Nightly).MinBy(timed => timed.Seconds)!, baseline);
    }
}
