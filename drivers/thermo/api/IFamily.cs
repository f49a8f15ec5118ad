using System;
using System.Collections.Generic;
using Thermo.Interfaces.InstrumentAccess_V1;

namespace Ionpilot {

/// Where the APIs of the families differ. An executable holds one, since their assemblies declare the same names.
interface IFamily {
    Dialect Dialect { get; }
    bool ReportsContactClosure { get; }

    /// Loads Thermo's implementation, and starts its connection to the instrument's service.
    IInstrumentAccessContainer Open();

    bool IsLicensed(IInstrumentAccess instrument);

    /// Both are called on the API's threads.
    void Subscribe(IInstrumentAccess instrument, Action<IDictionary<string, string>> opening, Action contactClosed);
}

}
