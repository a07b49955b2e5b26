// Nullable numbers, local functions, patterns, queries and the preprocessor.
using System;
using System.Diagnostics.CodeAnalysis;
using System.Linq;

class Corners
{
    int Level { get; set; }

    static int Lifted(int? size)
    {
        int kind = 0;
        if (size > 3) kind = 1;
        else if (size <= 3) kind = 2;
        var next = size + 1;
        return kind; //~ value kind covers 0 1 2; value next covers null 5
    }

    static string Hoisted()
    {
        string dock = "north"; //~ no-finding dead-store
        string first = Announce();
        dock = "south"; //~ no-finding dead-store
        return first + Announce();

        string Announce() => dock;
    }

    static int Patterns(int? depth, int floor)
    {
        if (floor is not 0 and < 5)
        {
            return 10 / floor; //~ no-div-zero; value floor covers -1 4
        }
        if (depth is not { } known) return floor; //~ value floor covers 0 5
        return known;
    }

    static int Aliased(ref int left, ref int right)
    {
        left = 1;
        right = 2;
        return left; //~ value left covers 1 2
    }

    int Properties()
    {
        Level = 500;
        int stored = Level;
        return stored; //~ value stored covers 100
    }

    static int Configured()
    {
        int fallback = Environment.TickCount; //~ no-finding dead-store
        int size = Environment.ProcessorCount; //~ no-finding dead-store
#if DEBUG
        size = 1;
#endif
#if FAST
        return size;
#else
        return fallback;
#endif
    }

    static object Initialisers(int[] rows, int Width)
    {
        int least = rows.Length; //~ no-finding dead-store
        var wide = from row in rows let half = row / 2 where half > least select half;
        var box = new Box { Width = 3, [0] = wide?.First().ToString()?.Length };
        return (box, Width); //~ value Width covers 7
    }

    [DoesNotReturn]
    void Refuse() => Report();

    int Promised(string text, string note)
    {
        if (text is null) Refuse();
        if (string.IsNullOrEmpty(note)) return 0;
        return text.Length + note.Length; //~ no-null-deref
    }

    static int CarriesOn(string text)
    {
        if (text is null) Console.WriteLine("no text");
        return text.Length; //~ finding null-dereference warning
    }

    static bool Disposable(object sink) =>
        sink is IDisposable
#if ASYNC
            or IAsyncDisposable
#endif
        ;

    static int Unsigned(uint stock)
    {
        uint none = 0;
        var wrapped = none - 1;
        (stock, none) = (none, stock);
        return (int) wrapped; //~ value wrapped const 4294967295; value stock const 0
    }
}
