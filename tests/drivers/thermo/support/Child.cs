using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;

namespace Ionpilot.Tests {

/// A process that runs in the test's scratch folder, and no longer than the test.
sealed class Child {
    static readonly List<Child> Started = new List<Child>();

    readonly Process process = new Process();
    readonly StringBuilder output = new StringBuilder();

    public Child(string program, string arguments, params string[] environment) {
        process.StartInfo = new ProcessStartInfo(program, arguments) {
            WorkingDirectory = Runner.Scratch,
            UseShellExecute = false,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] sides in environment.Select(entry => entry.Split(new[] { '=' }, 2)))
            process.StartInfo.EnvironmentVariables[sides[0]] = sides[1];
        process.OutputDataReceived += Collect;
        process.ErrorDataReceived += Collect;
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Started.Add(this);
    }

    /// Standard output and error so far.
    public string Output {
        get {
            lock (output) return output.ToString();
        }
    }

    public static void EndAll() {
        Started.ForEach(child => child.Kill());
        Started.Clear();
    }

    /// Waits for the pattern to show, and gives its first group.
    public string Await(string pattern) {
        Func<Match> find = () => Regex.Match(Output, pattern);
        Check.Soon(() => find().Success || process.HasExited, $"\"{pattern}\" shows");
        if (process.HasExited) process.WaitForExit();
        Check.That(find().Success, $"\"{pattern}\" is in:\n{Output}");
        return find().Groups[1].Value;
    }

    public Child ExitsWith(int status) {
        Check.That(process.WaitForExit((int)Check.Patience.TotalMilliseconds), $"it exits after:\n{Output}");
        process.WaitForExit();
        Check.That(process.ExitCode == status, $"the status {process.ExitCode} is {status} after:\n{Output}");
        return this;
    }

    public void Kill() {
        if (!process.HasExited) process.Kill();
        process.WaitForExit();
    }

    void Collect(object sender, DataReceivedEventArgs line) {
        lock (output) output.AppendLine(line.Data);
    }
}

}
