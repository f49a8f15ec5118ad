using System;
using System.Globalization;
using System.Threading;

namespace Ionpilot {

static class Program {
    /// The exit status: 0 done, 1 failed while running, 2 wrong usage or unusable input.
    public static int Run(string[] arguments, IFamily family) {
        string localCulture = CultureInfo.CurrentCulture.Name;
        // For Thermo's code in this process too: in German, 524.3 would become the two precursors 524,3.
        CultureInfo.DefaultThreadCurrentCulture = Thread.CurrentThread.CurrentCulture = CultureInfo.InvariantCulture;
        try {
            var options = new Options(arguments);
            if (options.Help) Console.WriteLine(Options.Usage);
            else if (options.ListParameters) ListParameters(family);
            else return Serve(options, family, localCulture) ? 0 : 1;
            return 0;
        } catch (Exception error) {
            Log.Info("error: " + Explain(error));
            return error is InputError ? 2 : 1;
        } finally {
            Log.Flush();
        }
    }

    static bool Serve(Options options, IFamily family, string localCulture) {
        if (options.ContactClosure && !family.ReportsContactClosure)
            throw new InputError("--contact-closure: only a Tribrid reports it; let the instrument's method wait");
        using (var state = new StateFile(options.StatePath))
        using (var instrument = new Instrument(family, control: !options.ListenOnly)) {
            Log.Info($"found {instrument.Name}; {(options.ListenOnly ? "listening only" : "ready to place scans")}; " +
                     $"numbers are written as 1234.5 whatever the PC's locale ({localCulture})");
            var bridge = new Bridge(options, instrument, family.Dialect);
            Console.CancelKeyPress += (sender, press) => {
                press.Cancel = true;
                bridge.Stop();
            };
            return bridge.Run(state);
        }
    }

    static void ListParameters(IFamily family) {
        using (var instrument = new Instrument(family, control: true)) {
            Console.WriteLine("name\tselection\tdefault");
            foreach (Parameter parameter in instrument.Parameters)
                Console.WriteLine($"{parameter.Name}\t{parameter.Selection}\t{parameter.Default}");
        }
    }

    static string Explain(Exception error) {
        if (error is DllNotFoundException || error is BadImageFormatException)
            return $"{error.Message}: put a {8 * IntPtr.Size}-bit libzmq.dll, and the DLLs that it needs, " +
                   "beside this program";
        return error is InputError || error is LinkError ? error.Message : error.ToString();
    }
}

}
