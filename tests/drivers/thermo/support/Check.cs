using System;
using System.Collections;
using System.Diagnostics;
using System.Globalization;
using System.Linq;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Threading;

namespace Ionpilot.Tests {

static class Check {
    /// Long enough for a busy machine. Only a failing test waits for all of it.
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static void That(bool holds, string claim) {
        if (!holds) throw new Exception("it is untrue that " + claim);
    }

    public static void Same(object expected, object actual) {
        if (Json(expected) != Json(actual)) throw new Exception($"expected {Json(expected)}\n but got {Json(actual)}");
    }

    public static void Contains(string part, string text) => That(text.Contains(part), $"\"{part}\" is in:\n{text}");

    public static void Throws<T>(string part, Action action) where T : Exception {
        try {
            action();
        } catch (T error) {
            Contains(part, error.Message);
            return;
        }
        throw new Exception($"nothing was thrown about \"{part}\"");
    }

    public static void Soon(Func<bool> holds, string claim) {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(5)) That(clock.Elapsed < Patience, claim);
    }

    /// As flatc reads it: with the schema's names, and without the fields that have their default.
    public static string Json(object value) {
        if (value is string) return $"\"{value}\"";
        if (value is Enum || value is bool) return SnakeCase(value.ToString());
        if (value is IEnumerable) return $"[{string.Join(", ", ((IEnumerable)value).Cast<object>().Select(Json))}]";
        if (!(value is Table)) return value == null ? "null" : Convert.ToString(value, CultureInfo.InvariantCulture);
        object blank = Activator.CreateInstance(value.GetType());
        return "{" + string.Join(", ",
            from FieldInfo field in value.GetType().GetFields()
            where Json(field.GetValue(value)) != Json(field.GetValue(blank))
            select $"{SnakeCase(field.Name)}: {Json(field.GetValue(value))}") + "}";
    }

    static string SnakeCase(string name) => Regex.Replace(name, "(?<=.)[A-Z]", "_$0").ToLowerInvariant();
}

}
