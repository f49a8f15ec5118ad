using System;
using System.Collections.Generic;
using System.Globalization;

namespace Ionpilot {

/// A scan cannot be run as it was asked for.
sealed class RefusedValue : Exception {
    public RefusedValue(string message) : base(message) { }
}

/// The values of one custom scan. An instrument drops a bad value without a word and runs the scan without it, so
/// each is checked here, and a bad one throws RefusedValue.
sealed class ScanValues {
    public ScanValues(Parameters declared) {
        Declared = declared;
        // Otherwise it could be inherited from Tune or the method.
        SetIfOffered("Microscans", "1");
    }

    public Parameters Declared { get; }
    public Dictionary<string, string> Values { get; } = new Dictionary<string, string>();

    public static string Format(double number) => number.ToString("0.#####", CultureInfo.InvariantCulture);

    public void Set(string name, string value) {
        Parameter parameter = Declared[name];
        if (parameter == null) throw new RefusedValue($"{name}={value}: the instrument has no such parameter");
        if (LooseValues.KeyOf(name) == "microscans" && LooseValues.ParseNumber(value) != 1)
            throw new RefusedValue($"{name}={value}: more than 1 has crashed instruments that were running a method");
        string accepted = parameter.Accept(value);
        if (accepted == null) throw new RefusedValue($"{name}={value}: the instrument takes \"{parameter.Selection}\"");
        Values[parameter.Name] = accepted;
    }

    public void Set(string name, double value) => Set(name, Format(value));

    /// For what no request asks for, and some versions of Tune lack.
    public void SetIfOffered(string name, string value) {
        if (Declared.Offers(name, value)) Set(name, value);
    }

    /// Zero stands for the declared default, which is sent because an omitted value may be the last scan's.
    public void SetOrDefault(string name, double value) {
        if (value != 0) Set(name, value);
        else SetIfOffered(name, Declared[name]?.Default ?? "");
    }
}

}
