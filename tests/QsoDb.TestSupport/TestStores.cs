using QsoDb.Data;

namespace QsoDb.TestSupport;

/// <summary>Makes empty stores on one engine for one test, and removes them afterwards.</summary>
public abstract class TestStores : IDisposable
{
    public ScratchFolder Folder { get; } = new();

    /// <summary>A value for --db that names no existing store. It skips the test when the engine is not at hand.</summary>
    public abstract string NewLocation();

    /// <summary>Opens a store for writing, an empty one if there is none.</summary>
    public virtual QsoStore Open(string location) => QsoStore.Open(location);

    public void Dispose()
    {
        DropStores();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected virtual void DropStores()
    {
    }
}

public sealed class DuckDbStores : TestStores
{
    /// <summary>Migrating takes longer than most tests, so it is done once.</summary>
    private static readonly Lazy<byte[]> EmptyStore = new(() =>
    {
        using var folder = new ScratchFolder();
        string path = folder.Path("empty.duckdb");
        QsoStore.Open(path).Dispose();
        return File.ReadAllBytes(path);
    });

    public override string NewLocation() => Folder.Path($"{Guid.NewGuid():N}.duckdb");

    public override QsoStore Open(string location)
    {
        if (!File.Exists(location))
        {
            File.WriteAllBytes(location, EmptyStore.Value);
        }

        return base.Open(location);
    }
}
