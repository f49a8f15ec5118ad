using System.Collections.Generic;
using System.Globalization;
using System.Linq;

namespace Ionpilot {

/// An instrument's named values. Names differ between families and versions in case, blanks and a final colon,
/// so those are ignored.
sealed class LooseValues {
    readonly Dictionary<string, string> values = new Dictionary<string, string>();

    /// Blank values are left out, and of two with one name the first counts.
    public LooseValues(IEnumerable<KeyValuePair<string, string>> pairs) {
        foreach (KeyValuePair<string, string> pair in pairs.Where(pair => !string.IsNullOrWhiteSpace(pair.Value))) {
            string key = KeyOf(pair.Key);
            if (!values.ContainsKey(key)) values[key] = pair.Value.Trim();
        }
    }

    public static string KeyOf(string name) => name.Replace(" ", "").TrimEnd(':').ToLowerInvariant();

    /// Null unless it is a finite number in the invariant format.
    public static double? ParseNumber(string text) {
        double number;
        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
        return parsed && !double.IsNaN(number) && !double.IsInfinity(number) ? number : (double?)null;
    }

    /// That of the first name which has one, or null.
    public string Text(params string[] names) =>
        names.Select(KeyOf).Where(values.ContainsKey).Select(key => values[key]).FirstOrDefault();

    public double? Number(params string[] names) =>
        names.Select(name => ParseNumber(Text(name))).FirstOrDefault(number => number != null);

    /// 0, for "not stated", unless it is positive: instruments write -1 for what they do not know.
    public double Amount(params string[] names) =>
        names.Select(name => Number(name) ?? 0).FirstOrDefault(number => number > 0);

    public bool Says(string name, params string[] words) => words.Contains(Text(name)?.ToLowerInvariant());
}

}
