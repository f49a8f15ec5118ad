using System.Collections;
using System.Collections.Generic;
using System.Linq;

namespace Ionpilot {

/// All that an instrument declares, by loosely matched name. It never changes, so any thread may read it.
sealed class Parameters : IEnumerable<Parameter> {
    readonly Parameter[] all;
    readonly ILookup<string, Parameter> byKey;

    public Parameters(IEnumerable<Parameter> declared) {
        all = declared.ToArray();
        byKey = all.ToLookup(parameter => LooseValues.KeyOf(parameter.Name));
    }

    /// Null if it is not declared.
    public Parameter this[string name] => byKey[LooseValues.KeyOf(name)].FirstOrDefault();

    public bool Offers(string name, string value) => this[name]?.Accept(value) != null;

    /// 0 if no limit is declared.
    public float Highest(string name) => (float)(this[name]?.Limits?.High ?? 0);

    /// From the lowest of one to the highest of the other; null unless both are declared.
    public Range Span(string lowName, string highName) {
        Range low = this[lowName]?.Limits, high = this[highName]?.Limits;
        return low == null || high == null ? null : new Range { Low = low.Low, High = high.High };
    }

    /// Empty, which states no limit, if they are more than a Hello can carry.
    public float[] Resolutions(string name) {
        const int mostInAHello = 16;
        float[] numbers = (this[name]?.Choices ?? new string[0]).Select(LooseValues.ParseNumber)
            .Where(number => number > 0).Select(number => (float)number.Value).ToArray();
        return numbers.Length <= mostInAHello ? numbers : new float[0];
    }

    public IEnumerator<Parameter> GetEnumerator() => all.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

}
