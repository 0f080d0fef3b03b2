using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace QsoDb.Data.DuckDb;

/// <summary>
/// Sends a store's new blocks to the disk while more are being made, so that the commit has few to wait for.
/// Closing any handle on a file drops the process's POSIX lock on it, so dispose of this only after the store.
/// </summary>
internal sealed partial class WriteBehind(string path) : IDisposable
{
    private const int ReadOnlyAndCloseOnExec = 0x80000;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.5);

    private SafeFileHandle? _file;

    public void During(Action write)
    {
        using var written = new ManualResetEventSlim();

        // Other systems may refuse a second handle on a locked file.
        Task flushing = OperatingSystem.IsLinux()
            ? Task.Factory.StartNew(
                () => FlushUntil(written), CancellationToken.None, TaskCreationOptions.LongRunning,
                TaskScheduler.Default)
            : Task.CompletedTask;
        try
        {
            write();
        }
        finally
        {
            written.Set();

            // DuckDB flushes the file itself at the commit, and reports any fault of the disk then.
            flushing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    public void Dispose() => _file?.Dispose();

    // File.OpenHandle would take a flock, which a network file system may refuse beside DuckDB's lock.
    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    private void FlushUntil(ManualResetEventSlim written)
    {
        while (!written.Wait(Interval))
        {
            _file ??= Open(path, ReadOnlyAndCloseOnExec) is >= 0 and var descriptor
                ? new SafeFileHandle(descriptor, ownsHandle: true)
                : null;
            if (_file is not null)
            {
                RandomAccess.FlushToDisk(_file);
            }
        }
    }
}
