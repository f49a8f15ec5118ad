using System;
using System.IO;
using System.Text;

namespace Ionpilot {

/// Keeps the current run's record across a restart. Its lock keeps a second bridge off the instrument.
sealed class StateFile : IDisposable {
    const int MaxBytes = 16 << 10;

    readonly FileStream file;

    public StateFile(string path) {
        string text;
        try {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)));
            file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            file.Lock(0, MaxBytes);
            text = Encoding.UTF8.GetString(new BinaryReader(file).ReadBytes(MaxBytes));
        } catch (Exception error) when (InputError.IsAboutAFile(error)) {
            throw new InputError($"{path}: {error.Message}; stop any other bridge, or give another --state");
        }
        Found = RunRecord.Parse(text);
        if (Found == null && text.Trim('\0').Length > 0)
            throw new InputError($"{path}: is not a bridge's note of a run; delete it, or give another --state");
    }

    /// The run that an earlier bridge left open, or null.
    public RunRecord Found { get; }

    public void Dispose() => file.Dispose();

    /// Null notes that no run is open. A failure costs only the chance to resume.
    public void Save(RunRecord run) {
        byte[] bytes = Encoding.UTF8.GetBytes(run?.ToString() ?? "");
        try {
            file.SetLength(0);
            file.Write(bytes, 0, bytes.Length);
            file.Flush();
        } catch (IOException error) {
            Log.Warn($"{file.Name}: {error.Message}; a restarted bridge would begin a new run");
        }
    }
}

}
