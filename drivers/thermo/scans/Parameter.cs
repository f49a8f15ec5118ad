using System;
using System.Linq;
using System.Text.RegularExpressions;

namespace Ionpilot {

/// One of the instrument's PossibleParameters. Its selection takes one of these forms:
///
///     (empty)            nothing may be set
///     string             any text
///     40.0-8000.0        a number in that range; a whole one if neither end has a fraction
///     IonTrap,Orbitrap   one of those
///     string (50;2000)   a list of numbers in that range
///     string (CID;HCD)   a list of those words
///
/// In a list, semicolons separate MSn stages and commas the ions of one stage.
sealed class Parameter {
    const string Number = @"\s*(-?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*";
    static readonly Regex ListForm = new Regex(@"^string\s*\((.*)\)$", RegexOptions.IgnoreCase);
    static readonly Regex RangeForm = new Regex($"^{Number}-{Number}$");
    static readonly Regex ListRangeForm = new Regex($"^{Number}[-;]{Number}$");

    readonly bool takesAnything;
    readonly bool takesFractions;

    public Parameter(string name, string selection, string fallback) {
        Name = name;
        Selection = selection?.Trim() ?? "";
        Default = fallback?.Trim() ?? "";
        Match list = ListForm.Match(Selection);
        takesAnything = Selection.Equals("string", StringComparison.OrdinalIgnoreCase);
        TakesLists = list.Success || takesAnything;
        string items = list.Success ? list.Groups[1].Value : Selection;
        Limits = RangeIn((list.Success ? ListRangeForm : RangeForm).Match(items));
        takesFractions = list.Success || items.Contains(".");
        Choices = Limits != null || takesAnything ? new string[0] : Split(items).Where(item => item != "").ToArray();
    }

    public string Name { get; }
    public string Selection { get; }
    public string Default { get; }
    public bool TakesLists { get; }
    /// Null unless it is a range.
    public Range Limits { get; }
    public string[] Choices { get; }

    /// The value in the instrument's own spelling, or null if the instrument would drop it.
    public string Accept(string value) {
        if (takesAnything) return value;
        if (!TakesLists) return AcceptItem(value);
        if (Split(value).Any(item => AcceptItem(item) == null)) return null;
        return Regex.Replace(value, "[^;,]+", item => AcceptItem(item.Value.Trim()));
    }

    string AcceptItem(string item) {
        double? number = LooseValues.ParseNumber(item);
        if (Limits != null)
            return number >= Limits.Low && number <= Limits.High && (takesFractions || number % 1 == 0) ? item : null;
        return Choices.FirstOrDefault(choice => choice.Equals(item, StringComparison.OrdinalIgnoreCase) ||
                                                (number != null && LooseValues.ParseNumber(choice) == number));
    }

    static string[] Split(string list) => list.Split(';', ',').Select(item => item.Trim()).ToArray();

    static Range RangeIn(Match match) {
        double? low = LooseValues.ParseNumber(match.Groups[1].Value);
        double? high = LooseValues.ParseNumber(match.Groups[2].Value);
        return low <= high ? new Range { Low = low.Value, High = high.Value } : null;
    }
}

}
