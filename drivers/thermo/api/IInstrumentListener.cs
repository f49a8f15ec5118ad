namespace Ionpilot {

enum Activity { Idle, AwaitingContact, Acquiring }

/// Hears what the instrument does, in order, on the loop's thread.
interface IInstrumentListener {
    /// First of all, and again after each break in the connection, during which anything may have happened.
    void OnConnected(Activity activity);
    void OnActivity(Activity activity);
    void OnOpening(LooseValues information);
    void OnContactClosure();
    void OnScan(ScanCopy scan);
    void OnClosing();
}

}
