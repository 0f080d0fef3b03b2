using QsoDb.Data.Engines;
using QsoDb.Scoring;

namespace QsoDb.Data;

/// <summary>The bands of a store, and the model rows that they are mapped to.</summary>
internal sealed class StoreBands(StoreEngine engine)
{
    public const int Limit = 1000;

    public Dictionary<string, int> Keys { get; } =
        engine.Query<(string Band, int Key)>("SELECT band, band_key FROM store_band")
            .ToDictionary(StringComparer.Ordinal);

    public static StoreException TooMany(string band) => new(
        $"There are more than {Limit} bands, such as '{band}', so the band column is probably the wrong one. "
        + "Name the right one with --columns.");

    /// <summary>The keys that some bands have, or will have once they are added in this order.</summary>
    public int[] KeysOf(IEnumerable<string> bands)
    {
        int last = Keys.Values.DefaultIfEmpty().Max();
        return [.. bands.Select(band => Keys.TryGetValue(band, out int key) ? key : ++last)];
    }

    /// <summary>The key of a band, which is added if it is new.</summary>
    public int Ensure(string band)
    {
        if (!Keys.TryGetValue(band, out int key))
        {
            key = Keys.Count < Limit ? KeysOf([band])[0] : throw TooMany(band);
            Keys[band] = key;
            engine.BulkInsert("store_band", [[key, band, SurveyBands.DefaultModelBand(band)]]);
        }

        return key;
    }

    /// <summary>The bands that a user's name stands for, as <see cref="SurveyBands.Matches"/> has it.</summary>
    public List<int> Named(string name)
    {
        List<int> keys = [.. Keys.Where(band => SurveyBands.Matches(name, band.Key)).Select(band => band.Value)];
        return keys.Count > 0 ? keys : throw new StoreException(Keys.Count == 0
            ? $"{engine.Name} has no light curves yet. Load some with 'qsodb ingest FILE'."
            : $"{engine.Name} has no band '{name}'. Its bands are {Listed(Keys.Keys)}.");
    }

    /// <summary>Scores a band with a model's row for another, from now on. An empty name removes the mapping.</summary>
    public void Map(string name, string modelBand)
    {
        List<string> known = engine.Query<string>("SELECT DISTINCT band FROM models");
        if (modelBand.Length > 0 && !known.Contains(modelBand))
        {
            throw new StoreException(
                $"No model has a band '{modelBand}' to score {name} with. Choose from {Listed(known)}.");
        }

        foreach (int key in Named(name))
        {
            engine.Execute(engine.Script("map_band"), new { model_band = modelBand, band_key = key });
        }
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Order(StringComparer.Ordinal));
}
