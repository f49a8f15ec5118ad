using System;
using System.Collections.Generic;

namespace Ionpilot {

/// Carries work from the API's threads to the loop, in order, and wakes the loop.
sealed class Inbox : IDisposable {
    readonly Queue<Action> waiting = new Queue<Action>();
    readonly Socket bellPush;  // Guarded by `waiting`, as is the next.
    bool closed;

    public Inbox(SocketContext context) {
        Bell = new Socket(context, ZeroMq.SocketType.Pair);
        Bell.Bind("inproc://inbox");
        bellPush = new Socket(context, ZeroMq.SocketType.Pair);
        bellPush.Connect("inproc://inbox");
    }

    /// Readable when there is work. The loop's thread only.
    public Socket Bell { get; }

    /// Any thread.
    public int Count {
        get {
            lock (waiting) return waiting.Count;
        }
    }

    /// Any thread. Work that comes after Dispose is dropped.
    public void Post(Action work) {
        lock (waiting) {
            if (closed) return;
            waiting.Enqueue(work);
            if (waiting.Count == 1) bellPush.Send(new byte[0]);
        }
    }

    /// The loop's thread only.
    public Action[] Take() {
        lock (waiting) {
            while (Bell.Receive() != null) { }
            Action[] work = waiting.ToArray();
            waiting.Clear();
            return work;
        }
    }

    public void Dispose() {
        lock (waiting) {
            closed = true;
            bellPush.Dispose();
            Bell.Dispose();
        }
    }
}

}
