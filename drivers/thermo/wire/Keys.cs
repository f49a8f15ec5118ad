using System;
using System.IO;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;

namespace Ionpilot {

/// What a CURVE client needs, in Z85, from the certificates of `ionpilot keygen`.
/// No message quotes a file, as it may hold a secret.
sealed class Keys {
    const int MaxCertificateBytes = 16 << 10;
    static readonly Regex Z85Key = new Regex(@"^[-0-9a-zA-Z.:+=^!/*?&<>()\[\]{}@%$#]{40}$");

    public readonly string Public;
    public readonly string Secret;
    public readonly string Daemon;

    public Keys(string pairPath, string daemonPath) {
        Public = Read(pairPath, "public");
        Secret = Read(pairPath, "secret");
        Daemon = Read(daemonPath, "public");
        var derived = new byte[41];
        if (ZeroMq.zmq_curve_public(derived, Secret) != 0)
            throw new InputError($"{pairPath}: libzmq cannot use the key: {ZeroMq.LastError}; it needs CURVE");
        if (Encoding.ASCII.GetString(derived, 0, 40) != Public)
            throw new InputError($"{pairPath}: its two keys are not a pair; copy the file again");
    }

    static string Read(string path, string kind) {
        var entry = new Regex($@"^\s*{kind}[-_ ]?key\s*=\s*[""']?([^""'\s]*)", RegexOptions.IgnoreCase);
        string[] keys = Lines(path).Select(line => entry.Match(line)).Where(match => match.Success)
                                   .Select(match => match.Groups[1].Value).ToArray();
        if (keys.Length == 0) {
            string wanted = kind == "secret" ? "the .key file" : "a file";
            throw new InputError($"{path}: holds no {kind}-key; give {wanted} that `ionpilot keygen` made");
        }
        if (keys.Length > 1) throw new InputError($"{path}: holds a second key; keep each in a file of its own");
        if (!Z85Key.IsMatch(keys[0]))
            throw new InputError($"{path}: the {kind}-key is not 40 characters of Z85; copy the file again");
        return keys[0];
    }

    static string[] Lines(string path) {
        try {
            if (new FileInfo(path).Length <= MaxCertificateBytes) return File.ReadAllLines(path);
        } catch (Exception error) when (InputError.IsAboutAFile(error)) {
            throw new InputError($"{path}: cannot be read: {error.Message}");
        }
        throw new InputError($"{path}: is too long for a key; give a file that `ionpilot keygen` made");
    }
}

}
