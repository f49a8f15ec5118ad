// The members of Thermo's API that the bridge uses, declared afresh so that the tests need no file of Thermo's.

using System;
using System.Collections.Generic;
using Thermo.Interfaces.InstrumentAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1.Control;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Scans;
using Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer;
using Thermo.Interfaces.SpectrumFormat_V1;

namespace Thermo.Interfaces.InstrumentAccess_V1 {

public interface IInstrumentAccessContainer : IDisposable {
    event EventHandler<EventArgs> ServiceConnectionChanged;
    bool ServiceConnected { get; }
    void StartOnlineAccess();
    IInstrumentAccess Get(int index);
}

public interface IInstrumentAccess {
    event EventHandler<EventArgs> ConnectionChanged;
    string InstrumentName { get; }
    bool Connected { get; }
    IControl Control { get; }
    IMsScanContainer GetMsScanContainer(int index);
}

}

namespace Thermo.Interfaces.InstrumentAccess_V1.Control {

public interface IControl {
    IAcquisition Acquisition { get; }
    IScans GetScans(bool exclusive);
}

public interface IParameterDescription {
    string Name { get; }
    string Selection { get; }
    string DefaultValue { get; }
}

}

namespace Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition {

public enum SystemMode { Disconnected, Maintenance, On }
public enum InstrumentState { ReadyToDownload, WaitingForContactClosure, Running }

public interface IState {
    SystemMode SystemMode { get; }
    InstrumentState SystemState { get; }
}

public class StateChangedEventArgs : EventArgs {
    public IState State { get; set; }
}

public class AcquisitionOpeningEventArgs : EventArgs {
    public IDictionary<string, string> StartingInformation { get; set; }
}

public interface IAcquisition {
    event EventHandler<StateChangedEventArgs> StateChanged;
    event EventHandler<AcquisitionOpeningEventArgs> AcquisitionStreamOpening;
    event EventHandler AcquisitionStreamClosing;
    IState State { get; }
}

}

namespace Thermo.Interfaces.InstrumentAccess_V1.Control.Scans {

public interface ICustomScan {
    IDictionary<string, string> Values { get; }
    long RunningNumber { get; set; }
    double SingleProcessingDelay { get; set; }
}

public interface IScans : IDisposable {
    event EventHandler PossibleParametersChanged;
    IParameterDescription[] PossibleParameters { get; }
    ICustomScan CreateCustomScan();
    bool SetCustomScan(ICustomScan scan);
    bool CancelCustomScan();
}

}

namespace Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer {

public interface IInformationSourceAccess {
    IEnumerable<string> ItemNames { get; }
    bool TryGetValue(string name, out string value);
}

public interface IMsScan : IDisposable {
    IDictionary<string, string> Header { get; }
    IInformationSourceAccess Trailer { get; }
    IEnumerable<ICentroid> Centroids { get; }
}

public abstract class MsScanEventArgs : EventArgs {
    public abstract IMsScan GetScan();
}

public interface IMsScanContainer {
    event EventHandler<MsScanEventArgs> MsScanArrived;
}

}

namespace Thermo.Interfaces.SpectrumFormat_V1 {

public interface ICentroid {
    double Mz { get; }
    double Intensity { get; }
}

}

namespace Thermo.Interfaces.FusionAccess_V1 {

public class ContactClosureEventArgs : EventArgs {
    public bool DidRise { get; set; }
}

public interface IFusionInstrumentAccessContainer : IInstrumentAccessContainer { }

public interface IFusionInstrumentAccess : IInstrumentAccess {
    event EventHandler<ContactClosureEventArgs> ContactClosureChanged;
}

}

namespace Thermo.Interfaces.ExplorisAccess_V1 {

public interface IExplorisInstrumentAccessContainer : IInstrumentAccessContainer { }

public interface IExplorisLicenseInfo {
    string[] Features { get; }
}

public interface IExplorisInstrumentAccess : IInstrumentAccess {
    IEnumerable<IExplorisLicenseInfo> Licenses { get; }
}

}

namespace Thermo.TNG.Factory {

public static class Factory<T> where T : class {
    public static T Create() => (Ionpilot.StandIn.TribridTune.Installed ?? new Ionpilot.StandIn.TribridTune()) as T;
}

}
