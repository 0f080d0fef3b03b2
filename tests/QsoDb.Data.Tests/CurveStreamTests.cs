using QsoDb.Data.Loading;
using QsoDb.Formats;

namespace QsoDb.Data.Tests;

/// <summary>A load that stores curves while it reads must leave what one that spools them all would.</summary>
public sealed class CurveStreamTests() : StoreContract(new DuckDbStores())
{
    private const int EpochsInRun = 50;

    private static readonly string[] Views =
    [
        "SELECT * FROM light_curves ORDER BY source_id, band, mjd, mag, mag_err",
        "SELECT * FROM sources ORDER BY source_id",
        "SELECT source_id, band, status, n_epochs, median_mag, chi2_nu, chi2_qso_nu FROM scores ORDER BY source_id, band",
        "SELECT source_id, median_mag, rms_g, rms_r FROM sesar_preselection ORDER BY source_id",
        "SELECT count(*) FROM store_left_out",
        "SELECT count(*) FROM store_load",
    ];

    [Fact]
    public void Grouped_sources_are_stored_as_they_come_with_repeats_dropped_and_epochs_sorted()
    {
        Assert.True(RequireSameAsSpooled(Sources(0, 60)));
        Assert.Contains(Rows("SELECT n_epochs FROM scores"), row => row[0] is 0);
    }

    [Fact]
    public void A_file_of_one_band_after_another_is_streamed_too() =>
        Assert.True(RequireSameAsSpooled([.. Sources(0, 60).OrderBy(row => row.Band)]));

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void A_source_that_comes_again_gets_all_its_epochs(int sourcesAfter) =>
        Assert.True(RequireSameAsSpooled([.. Sources(0, 60), .. Sources(3, 2, seed: 1), .. Sources(60, sourcesAfter)]));

    [Fact]
    public void New_sources_stream_into_a_store_that_has_others() =>
        Assert.True(RequireSameAsSpooled(Sources(0, 60), stored: Sources(100, 20)));

    [Fact]
    public void A_stored_source_that_comes_late_keeps_its_stored_epochs() =>
        Assert.True(RequireSameAsSpooled(Sources(0, 60), stored: Sources(50, 20, seed: 1)));

    [Fact]
    public void A_load_that_begins_with_stored_sources_is_spooled() =>
        Assert.False(RequireSameAsSpooled(Sources(0, 60), stored: Sources(0, 5, seed: 1)));

    [Fact]
    public void An_id_that_was_joined_to_another_does_not_become_a_source_again()
    {
        const string Placed = "source_id,band,mjd,mag,mag_err,ra,dec\n";
        Store.Ingest([WriteFile(Placed + "a,g,55000,19,0.1,10,1\nb,g,55001,19,0.1,10,1\n")], new() { JoinRadiusArcsec = 1 });
        Load(Store, [.. Sources(0, 60), new Row("b", "g", 55002, 19)]);
        Assert.Equal((0, 3), (Count("sources WHERE source_id = 'b'"), Count("light_curves WHERE source_id = 'a'")));
    }

    [Fact]
    public void A_file_that_turns_out_bad_leaves_nothing_of_what_was_streamed()
    {
        Load(Store, Sources(100, 5));
        long before = Count("light_curves");
        Assert.Throws<InvalidDataException>(() => Load(Store, Sources(0, 60), atEnd: () => throw new InvalidDataException()));
        Assert.Equal((before, 5), (Count("light_curves"), Count("sources")));
        Assert.Equal(Count("store_curve"), Count("photometry WHERE epochs IS NOT NULL"));
        Assert.Equal(60, Load(Store, Sources(0, 60)).Result.SourcesAdded);
    }

    [Fact]
    public void A_load_stopped_after_its_reading_leaves_nothing()
    {
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Load(Store, Sources(0, 60), stop.Cancel, stop.Token));
        Assert.Equal((0, 0), (Count("photometry"), Count("sources")));
    }

    [SkippableFact]
    public void A_load_killed_while_it_streams_leaves_the_store_as_it_was()
    {
        long before = Load(Store, Sources(100, 5)).Result.EpochsAdded;
        string killed = Stores.NewLocation();
        IProgress<double> kill = KilledStore.CopyAt(1, Location, killed);
        long added = Load(Store, Sources(0, 60), atEnd: () => kill.Report(1)).Result.EpochsAdded;
        using QsoStore survivor = QsoStore.Open(killed);
        Assert.Equal(before, Rows(survivor, "SELECT count(*) FROM light_curves")[0][0]);
        Assert.Equal(added, Load(survivor, Sources(0, 60)).Result.EpochsAdded);
    }

    [Fact]
    public void A_failure_to_write_ends_the_load_and_is_told_as_the_stores()
    {
        Store.Engine.Execute("ALTER TABLE photometry ALTER load_id TYPE DATE USING NULL");
        Assert.Throws<StoreException>(() => Load(Store, Sources(0, 600)));
        Assert.Equal(0, Count("sources"));
    }

    [SkippableFact]
    public void The_store_stays_locked_after_a_load_long_enough_to_flush_on_the_way()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux flushes on the way.");
        Load(Store, Sources(0, 60), atEnd: () => SpinWait.SpinUntil(() => OpenHandles().Count == 2, TimeSpan.FromMinutes(1)));
        Assert.Equal(2, OpenHandles().Count);
        Assert.Contains(OpenHandles(), handle => File.ReadAllText($"/proc/self/fdinfo/{handle}").Contains("POSIX", StringComparison.Ordinal));
        CloseStore();
        Assert.Empty(OpenHandles());
    }

    /// <summary>Sources in two bands, with unsorted and repeated epochs, and some curves with no usable one.</summary>
    private static List<Row> Sources(int first, int count, int seed = 0)
    {
        var random = new Random(seed);
        return
        [
            .. from source in Enumerable.Range(first, count)
               from epoch in Enumerable.Range(0, 10 + source % 40)
               let band = random.Next(3) == 0 ? "r" : "g"
               let mag = band == "r" && source % 7 == 6 ? double.NaN : 19 + 0.1 * random.Next(3)
               select new Row($"s{source}", band, 55000 + 20 * random.Next(25), mag),
        ];
    }

    private static (IngestResult Result, bool WasStreamed) Load(
        QsoStore store, List<Row> rows, Action? atEnd = null, CancellationToken cancellation = default)
    {
        store.Engine.EpochsInStreamedRun = store.Engine.EpochsInStreamedRun is null ? null : EpochsInRun;
        bool wasStreamed = false;
        IngestResult result = store.Ingest("rows", Read, cancellation: cancellation);
        return (result, wasStreamed);

        IReadOnlyList<FileReading> Read(IEpochSink sink, IProgress<double>? progress)
        {
            foreach ((int line, Row row) in rows.Index())
            {
                if (double.IsNaN(row.Mag))
                {
                    sink.LeaveOut(new LeftOutEpoch("rows", line, row.Id, row.Band, row.Mjd, row.Mag, 0.1, "no magnitude"));
                }
                else
                {
                    sink.Keep(row.Id, row.Band, row.Mjd, row.Mag, 0.1);
                }
            }

            wasStreamed = ((IncomingPhotometry)sink).Epochs.Count < rows.Count(row => !double.IsNaN(row.Mag));
            atEnd?.Invoke();
            return [];
        }
    }

    /// <summary>Returns whether any epochs were stored during the reading.</summary>
    private bool RequireSameAsSpooled(List<Row> rows, List<Row>? stored = null)
    {
        using QsoStore spooled = QsoStore.Open(Stores.NewLocation());
        spooled.Engine.EpochsInStreamedRun = null;
        Load(spooled, stored ?? []);
        Load(Store, stored ?? []);
        (IngestResult result, bool wasStreamed) = Load(Store, rows);
        Assert.Equivalent(Load(spooled, rows).Result, result, strict: true);
        Assert.True(result.EpochsAdded < rows.Count(row => !double.IsNaN(row.Mag)));
        spooled.Score();
        Store.Score();
        Assert.All(Views, view => Assert.Equal(Rows(spooled, view), Rows(view)));
        return wasStreamed;
    }

    private List<string> OpenHandles() =>
        [.. new DirectoryInfo("/proc/self/fd").EnumerateFileSystemInfos().Where(link => link.LinkTarget == Location).Select(link => link.Name)];

    private sealed record Row(string Id, string Band, double Mjd, double Mag);
}
