using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Threading;

namespace Ionpilot {

/// Messages for the operator, on standard error. Any thread.
///
/// A thread of its own writes them, because a Windows console blocks its writers while text in it is selected.
/// Lines that find a thousand waiting are dropped.
static class Log {
    static readonly BlockingCollection<Action> Writes = new BlockingCollection<Action>(1000);
    static readonly Dictionary<string, long> Counts = new Dictionary<string, long>();

    static Log() {
        new Thread(WriteLines) { IsBackground = true }.Start();
    }

    public static void Info(string message) {
        string time = DateTime.Now.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture);
        string printable = new string(message.Select(c => char.IsControl(c) ? ' ' : c).ToArray());
        Writes.TryAdd(() => Console.Error.WriteLine($"{time} {printable}"));
    }

    public static void Warn(string message) => Info("warning: " + message);

    /// For what may happen at every scan: logs the 1st, 2nd, 4th, 8th... of each `kind`.
    public static void WarnSparingly(string kind, string detail) {
        long count;
        lock (Counts) {
            Counts.TryGetValue(kind, out count);
            Counts[kind] = ++count;
        }
        if ((count & (count - 1)) == 0) Warn($"{kind} ({count} so far): {detail}");
    }

    /// Waits for the lines so far, unless the console is blocked.
    public static void Flush() {
        var written = new ManualResetEventSlim();
        if (Writes.TryAdd(written.Set)) written.Wait(TimeSpan.FromSeconds(2));
    }

    static void WriteLines() {
        foreach (Action write in Writes.GetConsumingEnumerable()) write();
    }
}

}
