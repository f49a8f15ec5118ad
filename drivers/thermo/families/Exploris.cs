using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Xml;
using Microsoft.Win32;
using Thermo.Interfaces.ExplorisAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1;

namespace Ionpilot {

sealed class Exploris : IFamily {
    const string DescriptionFile = "DataSystem.xml";

    static int Main(string[] arguments) => Program.Run(arguments, new Exploris());

    public Dialect Dialect { get; } = new ExplorisDialect();
    public bool ReportsContactClosure => false;

    /// There is no factory: a file of Tune's names the class and its assembly.
    public IInstrumentAccessContainer Open() {
        string path = FindDescription();
        var description = new XmlDocument();
        description.Load(path);
        Func<string, string> entry = name => description["DataSystem"]?[name]?.InnerText.Trim() ??
                                             throw new InputError($"{path}: has no {name}; repair Tune's installation");
        string library = entry("ApiFileName");
        Assembly assembly = File.Exists(library) ? Assembly.LoadFrom(library) : Assembly.Load(library);
        var container = assembly.CreateInstance(entry("ApiClassName")) as IExplorisInstrumentAccessContainer;
        if (container == null)
            throw new InputError($"{library}: is another version of the API; build against this Tune's assemblies");
        container.StartOnlineAccess();
        return container;
    }

    public bool IsLicensed(IInstrumentAccess instrument) =>
        ((IExplorisInstrumentAccess)instrument).Licenses
            ?.Any(licence => licence.Features.Contains("Api", StringComparer.OrdinalIgnoreCase)) == true;

    public void Subscribe(IInstrumentAccess instrument, Action<IDictionary<string, string>> opening,
                          Action contactClosed) =>
        ((IExplorisInstrumentAccess)instrument).Control.Acquisition.AcquisitionStreamOpening +=
            (sender, e) => opening(e.StartingInformation);

    static string FindDescription() {
        string shared = Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData);
        string[] paths = new[] { RegisteredFolder(), Path.Combine(shared, "Thermo", "Exploris") }
            .Where(folder => folder != null).Select(folder => Path.Combine(folder, DescriptionFile)).ToArray();
        return paths.FirstOrDefault(File.Exists) ??
               throw new InputError($"{string.Join(" or ", paths)} is missing; run this on the PC of an Exploris");
    }

    static string RegisteredFolder() {
        using (RegistryKey machine = RegistryKey.OpenBaseKey(RegistryHive.LocalMachine, RegistryView.Registry64))
        using (RegistryKey tune = machine.OpenSubKey(@"SOFTWARE\Thermo Exploris"))
            return tune?.GetValue("data") as string;
    }
}

}
