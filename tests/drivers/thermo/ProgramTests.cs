using System.IO;
using System.Text;

namespace Ionpilot.Tests {

/// The command line and the files that it names.
static class ProgramTests {
    // The client's pair and the server's public key in the manual page zmq_curve(7).
    const string Public = "Yne@$w-vo<fVvi]a<NY6T1ed:M$fCG*[IaLV{hID";
    const string Secret = "D:)Q[IlAW!ahhC2ac:9*A}h:p?([4%wOTJ%JR%cs";
    const string Daemon = "rq:rM>}U?@Lns47E1%kR.o@n%FcmmsL/@{H8]yf7";

    static string Certificate(string name, string publicKey, string secretKey = null, Encoding encoding = null) {
        string secret = secretKey == null ? "" : $"\tsecret-key=\"{secretKey}\"  \r\n";
        File.WriteAllText(Runner.InScratch(name),
                          $"# public-key = a comment\r\ncurve\r\n    public-key = \"{publicKey}\"\r\n{secret}",
                          encoding ?? Encoding.UTF8);
        return Runner.InScratch(name);
    }

    public static void KeysAreReadAsNotepadSavesThem() {
        var keys = new Keys(Certificate("bridge.key", Public, Secret, Encoding.Unicode),
                            Certificate("daemon.pub", Daemon));
        Check.Same(new[] { Public, Secret, Daemon }, new[] { keys.Public, keys.Secret, keys.Daemon });
    }

    public static void AWrongKeyFileIsNamedWithTheCure() {
        string daemon = Certificate("daemon.pub", Daemon);
        Check.Throws<InputError>("give the .key file", () => new Keys(daemon, daemon));
        Check.Throws<InputError>("not a pair", () => new Keys(Certificate("mixed.key", Daemon, Secret), daemon));
        Check.Throws<InputError>("not 40 characters", () => new Keys(Certificate("short.key", Public, "abc"), daemon));
        Check.Throws<InputError>("absent.key: cannot be read", () => new Keys(Runner.InScratch("absent.key"), daemon));
    }

    public static void WrongUsageIsRefused() {
        Check.Throws<InputError>("--listenonly is not an option", () => new Options("--listenonly"));
        Check.Throws<InputError>("--state needs a value", () => new Options("--state", "--listen-only"));
        Check.Throws<InputError>("give both", () => new Options("--key", "bridge.key"));
        Check.Contains("only a Tribrid", Lab.Bridge("Exploris", "--contact-closure").ExitsWith(2).Output);
        Check.Contains("tcp://HOST:PORT", Lab.Bridge("Tribrid", "--connect 127.0.0.1:5577").ExitsWith(2).Output);
    }

    public static void AFileThatIsNotTheBridgesOwnIsLeftAlone() {
        string path = Certificate("daemon.pub", Daemon);
        Check.Throws<InputError>("is not a bridge's note", () => new StateFile(path));
    }

    public static void ASecondBridgeIsKeptOffTheInstrument() {
        Lab.Bridge("Tribrid", "").Await("found stand-in");
        Check.Contains("stop any other bridge", Lab.Bridge("Tribrid", "").ExitsWith(2).Output);
    }

    public static void TheInstrumentsParametersAreListed() =>
        Check.Contains("IsolationRangeLow\t40.0-2500.0\t120.0",
                       Lab.Bridge("Exploris", "--list-parameters").ExitsWith(0).Output);
}

}
