using System.Collections.Concurrent;
using Dapper;
using Microsoft.Data.SqlClient;
using QsoDb.Data.Engines;

namespace QsoDb.TestSupport;

/// <summary>
/// Babelfish spends seconds warming its T-SQL parser on each new connection, and connections are pooled by database.
/// So tests there take turns with a few databases, qsodb_test_0 and up, which are emptied between them and left on the server.
/// </summary>
internal static class BabelfishDatabases
{
    private const string Contents = """
        SELECT 'DROP ' + CASE RTRIM(type) WHEN 'U' THEN 'TABLE' WHEN 'V' THEN 'VIEW' WHEN 'P' THEN 'PROCEDURE' ELSE 'FUNCTION' END + ' dbo.' + QUOTENAME(name)
        FROM sys.objects
        WHERE schema_id = SCHEMA_ID('dbo') AND RTRIM(type) IN ('U', 'V', 'P', 'FN', 'IF', 'TF') AND name <> 'sysdatabases' AND name NOT LIKE 'xp[_]%' AND name NOT LIKE 'sp[_]%'
        ORDER BY object_id DESC
        """;

    private const string Principals = """
        SELECT COUNT(*) FROM sys.database_principals WHERE name NOT IN ('dbo', 'guest', 'public', 'sys', 'INFORMATION_SCHEMA') AND name NOT LIKE 'db[_]%'
        """;

    private static readonly ConcurrentStack<string> Spare = new();
    private static readonly Lock Claiming = new();
    private static SqlConnection? _claims;
    private static int _next;

    /// <summary>The name of a database that no other test has. An application lock keeps it from other test processes.</summary>
    public static string Take(string master, out bool mayHoldLeftovers)
    {
        mayHoldLeftovers = !Spare.TryPop(out string? name);
        lock (Claiming)
        {
            while (name is null)
            {
                if (_claims is null)
                {
                    (_claims = new SqlConnection(master)).Open();
                }

                string candidate = $"qsodb_test_{_next++}";
                var claim = new { part = candidate, mode = "Exclusive", timeout_ms = 0 };
                name = _claims.ExecuteScalar<int>(SqlScripts.Find("sql/sqlserver/take_lock")!, claim, commandTimeout: 0) >= 0 ? candidate : null;
            }
        }

        return name;
    }

    /// <summary>Drops all that a database holds. False when that is not enough, and the database itself must go.</summary>
    public static bool TryEmpty(string location)
    {
        try
        {
            using var connection = new SqlConnection(new SqlConnectionStringBuilder(location) { ConnectRetryCount = 0, PoolBlockingPeriod = PoolBlockingPeriod.NeverBlock }.ConnectionString);
            connection.Open();
            if (connection.ExecuteScalar<int>(Principals, commandTimeout: 0) > 0)
            {
                return false;
            }

            connection.Execute(string.Join("; ", ["SET NOCOUNT ON", .. connection.Query<string>(Contents, commandTimeout: 0)]), commandTimeout: 0);
            return true;
        }
        catch (SqlException)
        {
            return false;
        }
    }

    public static void Return(string name) => Spare.Push(name);
}
