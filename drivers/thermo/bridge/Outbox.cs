using System.Collections.Generic;
using System.Linq;

namespace Ionpilot {

/// A run on its way to the daemon: each event is kept until it has been answered. The loop's thread only.
sealed class Outbox {
    struct Event {
        public ulong Sequence;  // 0 unless it is a scan.
        public double TimeS;    // Of the newest scan when it was added.
        public byte[] Frame;
    }

    readonly Queue<Event> unanswered = new Queue<Event>();
    Queue<Event> unsent = new Queue<Event>();
    double newestS;

    public Outbox(RunStart start) {
        Start = start;
    }

    public RunStart Start { get; }
    /// Set once the run has had its last scan.
    public RunEnd End { get; set; }
    public long Bytes { get; private set; }
    public bool IsEmpty => unanswered.Count + unsent.Count == 0;

    /// How far the daemon is behind the instrument, on the instrument's clock.
    public double LagS => IsEmpty ? 0 : newestS - (unanswered.Count > 0 ? unanswered : unsent).Peek().TimeS;

    /// `scan` is null for any other event.
    public void Add(byte[] frame, Scan scan) {
        newestS = scan?.TimeS ?? newestS;
        unsent.Enqueue(new Event { Sequence = scan?.Sequence ?? 0, TimeS = newestS, Frame = frame });
        Bytes += frame.Length;
    }

    /// The next frame to send, or null if there is none or the window is full.
    public byte[] Next(uint window) {
        if (unsent.Count == 0 || unanswered.Count >= window) return null;
        Event next = unsent.Dequeue();
        unanswered.Enqueue(next);
        return next.Frame;
    }

    /// On one connection every event gets one answer, in order, so it belongs to the oldest.
    public void Answered() {
        if (unanswered.Count > 0) Bytes -= unanswered.Dequeue().Frame.Length;
    }

    /// Starts again after the last scan that the daemon has.
    public void ResumeAfter(ulong sequence) {
        List<Event> kept = unanswered.Concat(unsent).ToList();
        int delivered = kept.FindLastIndex(sent => sent.Sequence != 0 && sent.Sequence <= sequence) + 1;
        unanswered.Clear();
        unsent = new Queue<Event>(kept.Skip(delivered));
        Bytes = unsent.Sum(waiting => (long)waiting.Frame.Length);
    }
}

}
