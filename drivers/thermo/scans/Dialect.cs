using System.Linq;

namespace Ionpilot {

/// How one family of instruments is asked for a scan. It has no state.
abstract class Dialect {
    public abstract Capabilities Capabilities(Parameters declared);

    /// Throws RefusedValue.
    public abstract void Describe(Request request, ScanValues scan);

    /// Whether a fixed value of that parameter would make scans differ from their requests.
    public bool TakesFromRequests(string name) =>
        RequestedParameters.Select(LooseValues.KeyOf).Contains(LooseValues.KeyOf(name));

    public static Activation ActivationOf(Fragmentation fragmentation) =>
        fragmentation?.Activation > Activation.Unknown ? fragmentation.Activation : Activation.Hcd;

    protected abstract string[] RequestedParameters { get; }

    protected static void Require(bool holds, string otherwise) {
        if (!holds) throw new RefusedValue(otherwise);
    }

    protected static Range WindowOf(Request request) {
        Require(request.Isolation?.Width > 0, "the request has no isolation window");
        return request.Isolation;
    }

    /// 0 for an activation by electrons alone.
    protected static float EnergyOf(Fragmentation fragmentation) {
        Activation activation = ActivationOf(fragmentation);
        if (activation == Activation.Etd || activation == Activation.Ecd) return 0;
        Require(fragmentation?.Energies.Length == 1, "a custom scan takes one collision energy a stage");
        return fragmentation.Energies[0];
    }
}

}
