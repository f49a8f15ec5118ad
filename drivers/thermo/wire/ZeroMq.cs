using System;
using System.Runtime.InteropServices;

namespace Ionpilot {

/// The part of libzmq 4 that the bridge calls, with the constants of zmq.h.
static class ZeroMq {
    const string Library = "libzmq";
    const CallingConvention C = CallingConvention.Cdecl;

    public enum SocketType { Pair = 0, Dealer = 5, Router = 6 }

    public enum Option {
        Linger = 17,
        MaxMessageSize = 22,
        IPv6 = 42,
        CurvePublicKey = 48,
        CurveSecretKey = 49,
        CurveServerKey = 50,
    }

    public const int MessageStructBytes = 64;
    public const int DontWait = 1;
    public const int SendMore = 2;
    public const byte PollIn = 1;

    public static string LastError => Marshal.PtrToStringAnsi(zmq_strerror(zmq_errno()));

    [DllImport(Library, CallingConvention = C)]
    public static extern IntPtr zmq_ctx_new();
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_ctx_term(IntPtr context);
    [DllImport(Library, CallingConvention = C)]
    public static extern IntPtr zmq_socket(IntPtr context, SocketType type);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_close(IntPtr socket);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_setsockopt(IntPtr socket, Option option, byte[] value, IntPtr size);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_bind(IntPtr socket, string endpoint);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_connect(IntPtr socket, string endpoint);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_send(IntPtr socket, byte[] bytes, IntPtr size, int flags);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_msg_init(IntPtr message);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_msg_recv(IntPtr message, IntPtr socket, int flags);
    [DllImport(Library, CallingConvention = C)]
    public static extern IntPtr zmq_msg_data(IntPtr message);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_msg_close(IntPtr message);
    /// The timeout is a C long, which is never wider than a pointer.
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_poll([In, Out] byte[] items, int count, IntPtr timeoutMs);
    [DllImport(Library, CallingConvention = C)]
    public static extern int zmq_curve_public([Out] byte[] publicKey, string secretKey);
    [DllImport(Library, CallingConvention = C)]
    static extern int zmq_errno();
    [DllImport(Library, CallingConvention = C)]
    static extern IntPtr zmq_strerror(int number);
}

}
