using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using Thermo.Interfaces.InstrumentAccess_V1.Control;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Scans;

namespace Ionpilot.StandIn {

/// A scan parameter. What it takes is kept apart from its selection, so that the bridge's parser is not trusted.
sealed class Declared : IParameterDescription {
    public string Name { get; private set; }
    public string Selection { get; private set; }
    public string DefaultValue { get; private set; }
    public Func<string, bool> Takes { get; private set; }

    public static Declared OneOf(string name, string fallback, params string[] choices) =>
        Of(name, string.Join(",", choices), fallback, choices.Contains);

    public static Declared Words(string name, string fallback, params string[] choices) =>
        Of(name, $"string ({string.Join(";", choices)})", fallback, list => list.Split(';').All(choices.Contains));

    public static Declared Number(string name, string fallback, string low, string high) =>
        Of(name, $"{low}-{high}", fallback, text => IsWithin(text, low, high));

    public static Declared Numbers(string name, string fallback, string low, string high) =>
        Of(name, $"string ({low};{high})", fallback,
           list => list.Split(';', ',').All(text => IsWithin(text, low, high)));

    public static double Parse(string text) => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);

    static Declared Of(string name, string selection, string fallback, Func<string, bool> takes) =>
        new Declared { Name = name, Selection = selection, DefaultValue = fallback, Takes = takes };

    static bool IsWithin(string text, string low, string high) {
        double number;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) &&
               number >= Parse(low) && number <= Parse(high);
    }
}

/// Like the real one, it declares nothing at first, and runs a scan with the default in place of a bad value.
sealed class CustomScans : IScans {
    sealed class CustomScan : ICustomScan {
        public IDictionary<string, string> Values { get; } = new Dictionary<string, string>();
        public long RunningNumber { get; set; } = 1;
        public double SingleProcessingDelay { get; set; }
    }

    readonly Tune tune;
    volatile Declared[] declared;
    volatile bool disposed;
    bool asked;

    public event EventHandler PossibleParametersChanged;

    public CustomScans(Tune tune) {
        this.tune = tune;
        declared = tune.Parameters;
    }

    /// Of the latest scan, as they were sent.
    public IDictionary<string, string> LastValues { get; private set; }

    public IParameterDescription[] PossibleParameters {
        get {
            if (asked) return declared;
            asked = true;
            return new IParameterDescription[0];
        }
    }

    public void Redeclare(Declared changed) {
        declared = declared.Select(each => each.Name == changed.Name ? changed : each).ToArray();
        PossibleParametersChanged?.Invoke(this, EventArgs.Empty);
    }

    public void Dispose() => disposed = true;

    public ICustomScan CreateCustomScan() => new CustomScan();

    public bool SetCustomScan(ICustomScan scan) {
        if (disposed) throw new ObjectDisposedException("IScans");
        Dictionary<string, string> values = declared.ToDictionary(each => each.Name, each => each.DefaultValue);
        foreach (KeyValuePair<string, string> sent in scan.Values) {
            if (declared.Any(each => each.Name == sent.Key && each.Takes(sent.Value))) values[sent.Key] = sent.Value;
            else tune.Fault($"dropped {sent.Key}={sent.Value}");
        }
        if (scan.RunningNumber == 0) tune.Fault("the running number 0 is reserved");
        if (values["Microscans"] != "1") tune.Fault("crashed on microscans");
        Request request = tune.Understand(values);
        request.Id = (uint)scan.RunningNumber;
        LastValues = scan.Values;
        tune.Placed.Add(request);
        return true;
    }

    public bool CancelCustomScan() {
        ++tune.Cancellations;
        return true;
    }
}

}
