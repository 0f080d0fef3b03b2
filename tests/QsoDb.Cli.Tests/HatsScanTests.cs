using QsoDb.Data.Scanning.Hats;

namespace QsoDb.Cli.Tests;

public sealed class HatsScanTests : ScanTest
{
    // Along the equator these meet at RA 45, and 1/25 lies around RA 202.5.
    private static readonly (string Pixel, string Holds)[] Partitions =
        [("0/4", "ra < 45"), ("0/5", "ra BETWEEN 45 AND 135"), ("1/25", "ra > 135")];

    private static readonly string Apart = Epochs(90, 24, ra: "[10, 80, 200][1 + s % 3] + s / 50", dec: "0");

    private string Collection => Folder.Path("collection");

    [Fact]
    public void A_nested_collection_gives_a_valid_catalogue_with_its_partitions_and_the_values_of_a_store()
    {
        WriteCatalog(Apart, nested: true);
        Succeed("ingest", Collection);
        Succeed("score");

        Scan(Collection);

        AssertIsStored();
        Assert.Equal("Norder,Npix\n0,4\n0,5\n1,25\n", File.ReadAllText(Path.Join(Out, "partition_info.csv")));
        Assert.Subset(
            File.ReadAllLines(Path.Join(Out, "hats.properties")).ToHashSet(),
            new HashSet<string>
            {
                "obs_collection=test_qsodb",
                "dataproduct_type=object",
                "hats_nrows=90",
                "hats_col_ra=ra",
                "hats_col_dec=dec",
            });
        Assert.Equal(["90,3", "0,0"], DuckDbSql.Run(
            $"SELECT num_rows, num_row_groups FROM parquet_file_metadata(['{Out}/dataset/_metadata', "
            + $"'{Out}/dataset/_common_metadata']) ORDER BY 1 DESC"));
        Assert.Equal(["90"], CountInSkyOrder());
    }

    [Fact]
    public void A_partition_of_several_row_groups_comes_out_whole_and_in_sky_order()
    {
        WriteCatalog(Epochs(40_000, 3, ra: "1 + s * 7919 % 40000 / 1000", dec: "0"), nested: true, [("0/4", "true")]);

        Scan(Collection, "--no-odds");

        Assert.Equal(["40000"], CountInSkyOrder());
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "1.5")]
    [InlineData(false, "1.5")]
    public void A_source_across_a_border_is_scored_once_with_all_its_epochs(bool nested, string joinRadius)
    {
        // Each source's r band is just across the border from its g and i, on one side or the other.
        string rows = Epochs(
            40,
            24,
            ra: "CASE WHEN s = 0 THEN 45 + (e % 3 % 2 - 0.5) / 1e4 ELSE 20 * (s % 4 + 1) + s / 50 END",
            dec: "0");
        rows = $"FROM ({rows}) UNION ALL SELECT * REPLACE ('twin' AS source_id, "
            + $"180 - ra AS ra) FROM ({rows}) WHERE s = 0";
        string[] flags = joinRadius.Length > 0 ? ["--join-radius", joinRadius] : [];
        string ids = flags.Length > 0 ? $"SELECT * REPLACE (source_id || band AS source_id) FROM ({rows})" : rows;
        WriteCatalog(ids, nested, [("0/4", "ra < 45"), ("0/5", "ra BETWEEN 45 AND 135"), ("0/6", "ra > 135")]);
        Succeed(["ingest", Collection, .. flags]);
        Succeed("score");

        foreach (string shard in (string[])["2/3", "0/3", "1/3"])
        {
            Assert.False(File.Exists(Path.Join(Out, "hats.properties")));
            Scan([Collection, "--shard", shard, .. flags]);
        }

        Assert.Equal(41, AssertIsStored().Count(row => row.StartsWith("verdict", StringComparison.Ordinal)));
        Assert.Contains("hats_nrows=41", File.ReadAllLines(Path.Join(Out, "hats.properties")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_repeated_scan_does_only_what_is_missing_or_outdated(bool nested)
    {
        WriteCatalog(Apart, nested);
        Assert.Contains("Scored 3 partitions; 0 were", Scan(Collection, "--no-odds"), StringComparison.Ordinal);
        Assert.Contains(
            "Scored 0 partitions; 3 were", Scan(Collection, "--no-odds", "--threads", "1"), StringComparison.Ordinal);

        WriteCatalog($"FROM ({Apart}) WHERE s <> 0", nested, Partitions[..1]);
        File.WriteAllText(Path.Join(Out, "dataset/Norder=1/Dir=0/Npix=25.parquet"), "PAR1");
        Assert.Contains("Scored 2 partitions; 1 was", Scan(Collection, "--no-odds"), StringComparison.Ordinal);
        Assert.Contains("hats_nrows=89", File.ReadAllLines(Path.Join(Out, "hats.properties")));

        Assert.Equal("0/4\n0/5\n1/25\n", Scan(Collection, "--no-odds", "--error-floor", "0.1", "--dry-run"));
        Assert.Equal("", Scan(Collection, "--no-odds", "--dry-run"));
        Assert.Contains("Scored 3 partitions", Scan(Collection, "--no-odds", "--full"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 500)]
    public void A_bad_partition_is_named_and_the_others_are_kept(bool nested, int length)
    {
        WriteCatalog(Apart, nested);
        string bad = Path.Join(Collection, "main/dataset/Norder=0/Dir=0/Npix=5.parquet");
        byte[] whole = File.ReadAllBytes(bad);
        File.WriteAllBytes(bad, whole[..length]);

        Outcome failed = TryScan(Collection, "--no-odds");

        Assert.Equal(1, failed.Code);
        Assert.Contains($"partition 0/5: {bad}", failed.Error, StringComparison.Ordinal);
        Outcome partial = RunBare("query", "SELECT count(*) FROM sources", "--db", Out, "--format", "csv");
        Assert.EndsWith("\n60\n", partial.Out, StringComparison.Ordinal);
        Assert.Contains("It lacks 1 of 3 partitions", partial.Error, StringComparison.Ordinal);
        File.WriteAllBytes(bad, whole);
        Assert.Contains("Scored 1 partition; 2 were", Scan(Collection, "--no-odds"), StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Join(Out, "_qsodb/unfinished.txt")));
    }

    [Fact]
    public void A_cone_reads_only_its_partitions_and_loses_no_earlier_work()
    {
        WriteCatalog(Apart, nested: true);
        Scan(Collection, "--no-odds");

        Assert.Contains(
            "Scored 1 partition; 0 were",
            Scan(Collection, "--no-odds", "--cone", "80,0,30arcmin"),
            StringComparison.Ordinal);

        Assert.Equal("Norder,Npix\n0,5\n", File.ReadAllText(Path.Join(Out, "partition_info.csv")));
        Assert.Equal(
            ["8,80.44"],
            DuckDbSql.Run($"SELECT count(*), max(ra) FROM '{Out}/dataset/*/*/*.parquet' WHERE ra < 80.49"));
        Assert.Contains("Scored 1 partition; 2 were", Scan(Collection, "--no-odds"), StringComparison.Ordinal);
        Assert.Contains("hats_nrows=90", File.ReadAllLines(Path.Join(Out, "hats.properties")));
        Scan(Collection, "--no-odds", "--cone", "90,0,1");
        Assert.Empty(Rows(Out, "SELECT * FROM scores"));
    }

    /// <summary>The pixels are healpy's.</summary>
    [Theory]
    [InlineData(0.001, 0.002, 1369094287039301528)]
    [InlineData(359.999, -0.001, 1224979098558506967)]
    [InlineData(10.5, 41.9, 190682128631238697)]
    [InlineData(123.456, 41.7, 460866151697516124)]
    [InlineData(200.25, -67.5, 2922756456346453073)]
    [InlineData(315.5, 89.9999, 1152921504606051018)]
    [InlineData(44.9, -89.5, 2305857096286907958)]
    [InlineData(271, -12, 2075483760124657322)]
    public void A_position_has_its_pixel_of_order_29(double ra, double dec, long pixel) =>
        Assert.Equal(pixel, HealpixPixel.At(ra, dec));

    [Fact]
    public void A_pixels_circle_holds_it_and_a_cone_touches_the_pixels_of_its_points()
    {
        var random = new Random(1);
        for (int i = 0; i < 3000; i++)
        {
            double ra = 360 * random.NextDouble(), dec = (180 * random.NextDouble()) - 90;
            int order = random.Next(13);
            var pixel = new HealpixPixel(order, HealpixPixel.At(ra, dec) >> (2 * (HealpixPixel.FinestOrder - order)));
            Assert.True(pixel.Bounds.Holds(ra, dec) && pixel.Holds(HealpixPixel.At(pixel.Bounds.Ra, pixel.Bounds.Dec)));
            Assert.True(new Cone(ra, dec, 1e-6).Touches(pixel));
        }
    }

    /// <summary>The rows that lie in their own partition, and after the row before them.</summary>
    private List<string> CountInSkyOrder() => DuckDbSql.Run($"""
        SELECT count(*) FROM (
            SELECT *, lag(_healpix_29, 1, -1) OVER (PARTITION BY filename ORDER BY file_row_number) AS before
            FROM read_parquet('{Out}/dataset/*/*/*.parquet', filename = true, file_row_number = true, hive_partitioning = true))
        WHERE before < _healpix_29 AND filename LIKE '%Npix=' || (_healpix_29 >> 2 * (29 - Norder)) || '.parquet'
        """);

    /// <summary>A collection, whose margin repeats every row under a name that does not say so.</summary>
    private void WriteCatalog(string rows, bool nested, (string Pixel, string Holds)[]? partitions = null)
    {
        Folder.Write(
            "collection/collection.properties",
            "obs_collection=test\nhats_primary_table_url=main\nall_margins=edges\n");
        Folder.Write("collection/main/hats.properties", "obs_collection=test\ndataproduct_type=object\n");
        Folder.Write("collection/edges/hats.properties", "obs_collection=edges\ndataproduct_type=margin\n");
        string table = nested
            ? "SELECT source_id, ra, dec, {band: list(band), mjd: list(mjd), mag: list(mag), mag_err: "
                + "list(mag_err)} AS lc FROM part GROUP BY ALL ORDER BY ALL"
            : "SELECT * EXCLUDE (s, e) FROM part ORDER BY hash(s, e)";
        foreach ((string pixel, string holds) in partitions ?? Partitions)
        {
            string path = $"dataset/Norder={pixel.Replace("/", "/Dir=0/Npix=", StringComparison.Ordinal)}.parquet";
            string written = DuckDbSql.Copy(
                $"WITH part AS (FROM ({rows}) WHERE {holds}) {table}", Path.Join(Collection, "main", path));
            File.Copy(written, Folder.Write($"collection/edges/{path}", ""), overwrite: true);
        }
    }
}
