using System;
using System.Collections.Generic;
using Thermo.Interfaces.FusionAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1;
using Thermo.TNG.Factory;

namespace Ionpilot {

sealed class Tribrid : IFamily {
    static int Main(string[] arguments) => Program.Run(arguments, new Tribrid());

    public Dialect Dialect { get; } = new TribridDialect();
    public bool ReportsContactClosure => true;

    public IInstrumentAccessContainer Open() {
        IFusionInstrumentAccessContainer container = Factory<IFusionInstrumentAccessContainer>.Create();
        if (container == null)
            throw new InputError("Tune for a Tribrid was not found; run this on the instrument's PC");
        container.StartOnlineAccess();
        return container;
    }

    /// Its API has no way to ask.
    public bool IsLicensed(IInstrumentAccess instrument) => true;

    public void Subscribe(IInstrumentAccess instrument, Action<IDictionary<string, string>> opening,
                          Action contactClosed) {
        instrument.Control.Acquisition.AcquisitionStreamOpening += (sender, e) => opening(e.StartingInformation);
        ((IFusionInstrumentAccess)instrument).ContactClosureChanged += (sender, e) => {
            if (e.DidRise) contactClosed();
        };
    }
}

}
