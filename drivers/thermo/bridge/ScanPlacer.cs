using System.Collections.Generic;
using System.Linq;

namespace Ionpilot {

/// Places requests as custom scans, and remembers them until their scans come. The loop's thread only.
///
/// It sets no repeating scan and never makes the instrument wait. So even if the bridge is killed, the instrument
/// is back on its own method as soon as the few scans in its queue are done.
sealed class ScanPlacer {
    /// Far more than an instrument's queue holds. Past it, the oldest is forgotten.
    const int MaxRemembered = 1024;

    readonly Options options;
    readonly Instrument instrument;
    readonly Dialect dialect;
    readonly List<Request> unanswered = new List<Request>();
    bool inControl;

    /// Throws InputError for a value of --set that cannot be sent.
    public ScanPlacer(Options options, Instrument instrument, Dialect dialect) {
        this.options = options;
        this.instrument = instrument;
        this.dialect = dialect;
        if (options.ListenOnly) return;
        foreach (KeyValuePair<string, string> value in options.FixedValues) CheckFixed(value.Key, value.Value);
    }

    public Capabilities Capabilities() =>
        options.ListenOnly ? new Capabilities() : dialect.Capabilities(instrument.Parameters);

    /// Throws RefusedValue, and has then sent nothing.
    public void Place(Request request) {
        if (options.ListenOnly) throw new RefusedValue("the bridge only listens");
        var scan = new ScanValues(instrument.Parameters);
        dialect.Describe(request, scan);
        foreach (KeyValuePair<string, string> value in options.FixedValues) scan.Set(value.Key, value.Value);
        if (!instrument.Place(request.Id, scan.Values)) throw new RefusedValue("the instrument did not take the scan");
        inControl = true;
        if (unanswered.Count == MaxRemembered) unanswered.RemoveAt(0);
        unanswered.Add(request);
    }

    /// Null for any id that is not awaited, whatever the instrument puts on scans of its own.
    public Request TakeRequest(long accessId) {
        Request request = unanswered.FirstOrDefault(placed => placed.Id == accessId);
        unanswered.Remove(request);
        return request;
    }

    public void ForgetRequests() => unanswered.Clear();

    public void HandBack() {
        if (!inControl) return;
        inControl = false;
        instrument.CancelScans();
        Log.Info("the instrument is back on its own method");
    }

    void CheckFixed(string name, string value) {
        if (dialect.TakesFromRequests(name))
            throw new InputError($"--set {name}: the daemon's method decides this; set it there");
        try {
            new ScanValues(instrument.Parameters).Set(name, value);
        } catch (RefusedValue refused) {
            throw new InputError($"--set {refused.Message}; --list-parameters shows what is declared");
        }
    }
}

}
