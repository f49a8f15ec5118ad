using System;
using System.IO;

namespace Ionpilot {

/// Wrong usage or unusable input. The message names the place, the cause and the cure.
sealed class InputError : Exception {
    public InputError(string message) : base(message) { }

    public static bool IsAboutAFile(Exception error) =>
        error is IOException || error is UnauthorizedAccessException || error is ArgumentException ||
        error is NotSupportedException;
}

}
