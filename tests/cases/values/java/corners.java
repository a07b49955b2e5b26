// Boxing, identity, flow scoping, local classes, and what the libraries promise.
import static org.junit.Assert.assertNotNull;
import static org.junit.jupiter.api.Assertions.*;

import java.util.List;
import java.util.function.Supplier;

class Corners {
    private static final int DOZEN = 12;
    private int count;
    private String name;

    int unboxed(boolean known) {
        Integer size = null;
        if (known) size = 4;
        return size + 1; //~ finding null-dereference warning
    }

    int identity(String suffix) {
        String joined = "a";
        joined += "b";
        int same = 0;
        if (joined == "ab") same = 1; //~ value joined const "ab"
        return same; //~ value same covers 0
    }

    long widerThanItLooks(List<Long> sizes) {
        int one = 1;
        var sum = one + sizes.get(0);
        int bits = -8 >>> 28;
        char letter = 'a';
        letter += 1;
        return sum; //~ value sum covers 3000000001; value bits const 15; value letter const 98
    }

    int fields(Corners other, int items) {
        count = 1;
        other.count = 2;
        int seen = count;
        return items / DOZEN + seen; //~ value seen covers 1 2; no-div-zero
    }

    int flowScope(Object entry) {
        if (entry instanceof String name) {
            return name.length(); //~ no-null-deref
        }
        return name.length(); //~ null-deref
    }

    int methodsAreNoVariables(int size) {
        int length = size; //~ dead length
        return length();
    }

    int anonymous(int limit) {
        int floor = limit - 1;
        int count = 3; //~ dead count
        return new Supplier<Integer>() {
            int count = floor;

            public Integer get() {
                return count;
            }
        }.get();
    }

    int records(Object shape) {
        return switch (shape) {
            case Box(int width, Box(var inner, String label)) when width > 2 -> 1;
            case Integer unused -> 2;
            case null, default -> 3;
        };
    }

    int asserted(boolean known, int kind) {
        String label = null;
        String title = null;
        if (known) label = "a";
        if (kind == 1) title = "b";
        else fail("unknown kind");
        assertNotNull("no label", label);
        return label.length() + title.length(); //~ no-null-deref
    }

    void hook() {
        throw new UnsupportedOperationException();
    }

    int overridable(int parts) {
        if (parts == 0) hook();
        return 10 / parts; //~ div-zero
    }

    int testedAndCarriedOn(String text) {
        if (text == null) {
            System.err.println("no text");
        }
        return text.length(); //~ finding null-dereference warning
    }

    int bounded(int[] cells, int wanted) {
        int taken = Math.min(Math.max(wanted, 1), 8);
        for (int index = 0; index < cells.length; index++) {
            synchronized (cells) {
                cells[index] /= taken; //~ value taken range 1 8; value index range 0 2147483646
            }
        }
        return taken;
    }
}
