using System;
using System.Collections.Generic;
using System.Threading;
using Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer;
using Thermo.Interfaces.SpectrumFormat_V1;

namespace Ionpilot {

/// Copies each scan and lets go of it at once: it pins shared memory, and a slow handler stalls the instrument's
/// service. Runs on the API's threads.
sealed class ScanCopier {
    /// Scans that find this many waiting for the loop are dropped, and counted as lost.
    const int MaxWaiting = 2000;

    readonly Inbox inbox;
    readonly IInstrumentListener listener;
    int missed;

    public ScanCopier(Inbox inbox, IInstrumentListener listener) {
        this.inbox = inbox;
        this.listener = listener;
    }

    public void OnScanArrived(object sender, MsScanEventArgs arrival) {
        try {
            ScanCopy copy;
            using (IMsScan scan = arrival.GetScan()) copy = Copy(scan);
            if (inbox.Count >= MaxWaiting) throw new InvalidOperationException("the bridge has fallen behind");
            copy.MissedBefore = Interlocked.Exchange(ref missed, 0);
            inbox.Post(() => listener.OnScan(copy));
        } catch (Exception error) {
            // One that escaped into the API would leave it in an unknown state.
            Interlocked.Increment(ref missed);
            Log.WarnSparingly("lost a scan", error.Message);
        }
    }

    static ScanCopy Copy(IMsScan scan) {
        var copy = new ScanCopy();
        copy.Pairs.AddRange(scan.Header);
        IInformationSourceAccess trailer = scan.Trailer;
        foreach (string name in trailer?.ItemNames ?? new string[0]) {
            string value;
            if (trailer.TryGetValue(name, out value)) copy.Pairs.Add(new KeyValuePair<string, string>(name, value));
        }
        foreach (ICentroid peak in scan.Centroids) {
            copy.Mz.Add(peak.Mz);
            copy.Intensity.Add(peak.Intensity);
        }
        return copy;
    }
}

}
