using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer;
using Thermo.Interfaces.SpectrumFormat_V1;

namespace Ionpilot.StandIn {

/// A scan as if in shared memory, where it is gone once it has been disposed of. Its peaks come in no useful
/// order and carry no charges.
sealed class SharedScan : MsScanEventArgs, IMsScan, IInformationSourceAccess {
    sealed class Centroid : ICentroid {
        public double Mz { get; set; }
        public double Intensity { get; set; }
    }

    readonly Scan scan;
    readonly Dictionary<string, string> header = new Dictionary<string, string> { ["ScanData"] = null };
    readonly Dictionary<string, string> trailer = new Dictionary<string, string>();

    public SharedScan(Scan scan) {
        this.scan = scan;
    }

    public bool IsDisposed { get; private set; }
    public IDictionary<string, string> Header => WhileShared(header);
    public IInformationSourceAccess Trailer => WhileShared(this);
    public IEnumerable<string> ItemNames => WhileShared(trailer).Keys;

    public IEnumerable<ICentroid> Centroids => Enumerable.Range(0, scan.Mz.Length).Reverse()
        .Select(i => WhileShared(new Centroid { Mz = scan.Mz[i], Intensity = scan.Intensity[i] }));

    public override IMsScan GetScan() => this;

    public bool TryGetValue(string name, out string value) => WhileShared(trailer).TryGetValue(name, out value);

    public void Dispose() => IsDisposed = true;

    public void Head(string name, object value) =>
        header[name] = Convert.ToString(value, CultureInfo.InvariantCulture);

    public void Trail(string name, object value) =>
        trailer[name] = Convert.ToString(value, CultureInfo.InvariantCulture);

    T WhileShared<T>(T part) => IsDisposed ? throw new ObjectDisposedException("IMsScan") : part;
}

}
