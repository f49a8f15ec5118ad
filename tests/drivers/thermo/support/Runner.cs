using System;
using System.IO;
using System.Linq;
using System.Reflection;

namespace Ionpilot.Tests {

/// Runs each public static method of the named classes as a test.
static class Runner {
    /// The running test's own folder.
    public static string Scratch { get; private set; }

    public static string InScratch(string name) => Path.Combine(Scratch, name);

    static int Main(string[] suites) {
        MethodInfo[] tests = suites
            .Select(suite => Type.GetType("Ionpilot.Tests." + suite, throwOnError: true))
            .SelectMany(suite => suite.GetMethods(BindingFlags.Public | BindingFlags.Static)).ToArray();
        int passed = tests.Count(Passes);
        Console.WriteLine($"{passed} of {tests.Length} passed");
        return passed > 0 && passed == tests.Length ? 0 : 1;
    }

    static bool Passes(MethodInfo test) {
        Scratch = Directory.CreateDirectory(Path.Combine(Path.GetTempPath(), Path.GetRandomFileName())).FullName;
        try {
            test.Invoke(null, null);
            Console.WriteLine($"ok     {test.Name}");
            return true;
        } catch (TargetInvocationException failure) {
            Console.WriteLine($"FAILED {test.Name}\n{failure.InnerException}");
            return false;
        } finally {
            Child.EndAll();
            Directory.Delete(Scratch, recursive: true);
        }
    }
}

}
