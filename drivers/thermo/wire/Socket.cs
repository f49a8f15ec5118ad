using System;
using System.Runtime.InteropServices;
using System.Text;
using static Ionpilot.ZeroMq;

namespace Ionpilot {

/// Owns libzmq's threads. Dispose of its sockets first; it then waits for their last frames to leave.
sealed class SocketContext : IDisposable {
    public readonly IntPtr Handle = zmq_ctx_new();

    public void Dispose() => zmq_ctx_term(Handle);
}

/// A ZeroMQ socket that never blocks. One thread at a time.
sealed class Socket : IDisposable {
    const int LingerMs = 200;

    readonly IntPtr handle;
    readonly IntPtr received = Marshal.AllocHGlobal(MessageStructBytes);

    /// A peer that sends more than a frame may hold is disconnected.
    public Socket(SocketContext context, SocketType type) {
        handle = zmq_socket(context.Handle, type);
        if (handle == IntPtr.Zero) throw new InvalidOperationException($"cannot open a socket: {LastError}");
        zmq_msg_init(received);
        Set(Option.Linger, BitConverter.GetBytes(LingerMs));
        Set(Option.MaxMessageSize, BitConverter.GetBytes((long)Codec.MaxFrameBytes));
    }

    public void Dispose() {
        zmq_msg_close(received);
        Marshal.FreeHGlobal(received);
        zmq_close(handle);
    }

    public void Secure(Keys keys) {
        Set(Option.CurveServerKey, Encoding.ASCII.GetBytes(keys.Daemon + "\0"));
        Set(Option.CurvePublicKey, Encoding.ASCII.GetBytes(keys.Public + "\0"));
        Set(Option.CurveSecretKey, Encoding.ASCII.GetBytes(keys.Secret + "\0"));
    }

    public void Bind(string endpoint) {
        if (zmq_bind(handle, endpoint) != 0) throw new InputError($"cannot listen on {endpoint}: {LastError}");
    }

    public void Connect(string endpoint) {
        Set(Option.IPv6, BitConverter.GetBytes(endpoint.Contains("[") ? 1 : 0));
        if (zmq_connect(handle, endpoint) != 0)
            throw new InputError($"cannot connect to {endpoint}: {LastError}; write it as tcp://HOST:PORT");
    }

    /// Drops the part if the queue is full, which happens only on a link that has long been dead.
    public void Send(byte[] part, bool more = false) =>
        zmq_send(handle, part, (IntPtr)part.Length, DontWait | (more ? SendMore : 0));

    /// The next part, or null.
    public byte[] Receive() {
        int length = zmq_msg_recv(received, handle, DontWait);
        if (length < 0) return null;
        var part = new byte[length];
        Marshal.Copy(zmq_msg_data(received), part, 0, length);
        return part;
    }

    /// Returns once any of them has something to receive, and may return early.
    public static void Wait(TimeSpan longest, params Socket[] sockets) {
        // A zmq_pollitem_t is a pointer, a descriptor and two shorts. Windows' descriptors are as wide as a pointer.
        int pointer = IntPtr.Size;
        int events = pointer + (Environment.OSVersion.Platform == PlatformID.Win32NT ? pointer : 4);
        int size = (events + 4 + pointer - 1) / pointer * pointer;
        var items = new byte[size * sockets.Length];
        for (int i = 0; i < sockets.Length; ++i) {
            Buffer.BlockCopy(BitConverter.GetBytes((long)sockets[i].handle), 0, items, i * size, pointer);
            items[i * size + events] = PollIn;
        }
        zmq_poll(items, sockets.Length, (IntPtr)(int)Math.Max(0, Math.Ceiling(longest.TotalMilliseconds)));
    }

    void Set(Option option, byte[] value) {
        if (zmq_setsockopt(handle, option, value, (IntPtr)value.Length) != 0)
            throw new InputError($"libzmq refuses the option {option}: {LastError}; use 4.2.1 or later, with CURVE");
    }
}

}
