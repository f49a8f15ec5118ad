using System;
using System.Collections.Generic;
using System.IO;

namespace Ionpilot {

/// The command line.
sealed class Options {
    public const string Usage = @"Connect a Thermo instrument to `ionpilot serve`

Options:
  --connect ENDPOINT       The daemon (default: tcp://127.0.0.1:5577)
  --key FILE               This bridge's .key file, from `ionpilot keygen`
  --daemon-key FILE        The daemon's .pub file
  --listen-only            Forward scans and place none
  --allow-search-steering  Permit methods that search results steer; check your licence first
  --contact-closure        Hold each run back until the contact closes (Tribrid)
  --set NAME=VALUE         Send this scan parameter with every custom scan; may be repeated
  --list-parameters        Print the scan parameters that the instrument declares, and exit
  --once                   Follow one acquisition, and exit
  --state FILE             Where the current run is noted, so that a restart resumes it
  -h, --help               Print this help message and exit

Example:
  ionpilot-thermo --connect tcp://192.0.2.10:5577 --key bridge.key --daemon-key daemon.pub --listen-only";

    public string Endpoint = "tcp://127.0.0.1:5577";
    public Keys Keys;
    public bool ListenOnly;
    public bool AllowSearchSteering;
    public bool ContactClosure;
    public bool ListParameters;
    public bool Once;
    public bool Help;
    public readonly Dictionary<string, string> FixedValues = new Dictionary<string, string>();
    public string StatePath = Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "ionpilot", "thermo-run.txt");

    readonly Queue<string> words;
    string keyPath;
    string daemonKeyPath;

    public Options(params string[] arguments) {
        words = new Queue<string>(arguments);
        while (words.Count > 0) Take(words.Dequeue());
        if ((keyPath == null) != (daemonKeyPath == null))
            throw new InputError("--key and --daemon-key go together; give both");
        if (keyPath != null) Keys = new Keys(keyPath, daemonKeyPath);
    }

    void Take(string flag) {
        switch (flag) {
            case "--connect": Endpoint = ValueOf(flag); break;
            case "--key": keyPath = ValueOf(flag); break;
            case "--daemon-key": daemonKeyPath = ValueOf(flag); break;
            case "--listen-only": ListenOnly = true; break;
            case "--allow-search-steering": AllowSearchSteering = true; break;
            case "--contact-closure": ContactClosure = true; break;
            case "--set": Fix(ValueOf(flag)); break;
            case "--list-parameters": ListParameters = true; break;
            case "--once": Once = true; break;
            case "--state": StatePath = ValueOf(flag); break;
            case "-h": case "--help": case "/?": Help = true; break;
            default: throw new InputError($"{flag} is not an option; --help lists them");
        }
    }

    /// A flag is never taken for a value, or a slip could swallow --listen-only.
    string ValueOf(string flag) {
        if (words.Count == 0 || words.Peek().StartsWith("--", StringComparison.Ordinal))
            throw new InputError($"{flag} needs a value; --help shows which");
        return words.Dequeue();
    }

    void Fix(string assignment) {
        string[] sides = assignment.Split(new[] { '=' }, 2);
        if (sides.Length < 2) throw new InputError($"--set {assignment}: write it as NAME=VALUE");
        FixedValues[sides[0].Trim()] = sides[1].Trim();
    }
}

}
