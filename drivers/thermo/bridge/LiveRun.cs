using System;
using System.Globalization;

namespace Ionpilot {

/// One acquisition as the daemon sees it: numbers and times its scans. The loop's thread only.
sealed class LiveRun {
    /// The protocol's limit on a gap in the sequence.
    const ulong LongestLeap = 1000000;

    readonly RunRecord record;
    readonly StateFile state;
    readonly DaemonLink link;
    ulong sequence;
    bool interrupted;

    public LiveRun(RunRecord record, ScanCopy first, StateFile state, DaemonLink link) {
        this.record = record;
        this.state = state;
        this.link = link;
        state.Save(record);
        Outbox = link.Open(new RunStart {
            RunId = record.RunId, Name = record.Name, File = record.File, TimeS = record.TimeOf(first),
        });
    }

    public Outbox Outbox { get; }

    /// Scans may have gone by unseen. Only then does the instrument's numbering count, because two analysers
    /// can deliver theirs out of order.
    public void Interrupt() => interrupted = true;

    public bool Includes(ScanCopy scan) => record.Includes(scan);

    public void Forward(ScanCopy copy, Request request) {
        ulong next = sequence + 1 + (ulong)copy.MissedBefore;
        if (interrupted) next = Math.Max(next, Math.Min(record.SequenceOf(copy), sequence + LongestLeap));
        interrupted = false;
        sequence = next;
        if (record.Precedes(copy)) {
            record.Anchor(copy, sequence, underWay: true);
            state.Save(record);
        }
        Scan scan = ScanReader.Read(copy, request);
        scan.Sequence = sequence;
        scan.TimeS = record.TimeOf(copy);
        link.Send(Outbox, scan);
    }

    public void End(bool aborted) {
        Outbox.End = new RunEnd { RunId = record.RunId, LastSequence = sequence, Aborted = aborted };
        state.Save(null);
        Log.Info($"run {record.Name} ends after {sequence} scans");
    }

    /// For an acquisition that does not name its raw file.
    public static string NameByTime() => DateTime.Now.ToString("'run-'yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
}

}
