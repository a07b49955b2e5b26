// Prefixes, templates, labels, objects, and syntax that the grammar needs help with.
package cases

import kotlin.system.exitProcess as quit

const val DOZEN = 12

class Crate
@Inject
internal constructor(val size: Int) { fun half() = size / 2 }

fun prefixes(names: List<String>?, level: Int): Int {
    if (!names.isNullOrEmpty()) return names!!.size //~ no-null-deref
    val low = -1.toLong()
    return level / DOZEN //~ no-div-zero; value low const -1
}

fun templates(count: Int): String {
    val noun = "cup" //~ no-finding dead-store
    val price = count * 3 //~ dead price
    return "$noun.size costs \$price"
}

fun labelled(rows: List<List<Int>>): Int {
    var state = 0
    scan@ for (row in rows) {
        for (step in 9 downTo 1 step 2) {
            if (row[step] < 0) continue@scan //~ value step covers 1 9
            state = 2
            if (row[step] == 0) break@scan
        }
        state = 1
    }
    return state //~ value state covers 0 1 2
}

fun inPlace(all: MutableList<Int>) {
    val same = all
    same += 1 //~ no-finding dead-store
}

fun delegated(load: () -> Int): Int {
    val lazily by lazy(load)
    var calls = 0
    val counter = object : Runnable {
        override fun run() {
            calls++
        }
    }
    counter.run()
    return calls + lazily //~ value calls covers 1
}

fun annotated(raw: Any, final: Boolean): List<Int> {
    val first = pick<Int>(raw) //~ no-finding dead-store
    while (first == 0 && !final) {
        wait()
    }
    @Suppress("UNCHECKED_CAST")
    return raw as List<Int>
}

fun exits(code: Int?): Int {
    if (code == null) quit(1)
    return code!! //~ no-null-deref
}

fun guarded(shape: Any, least: Int): Int {
    val kind = when (val size = measure(shape)) {
        is Int if size > least -> 1
        null -> 2
        else -> 3
    }
    do {
        val again = ask()
    } while (again)
    return kind //~ value kind range 1 3
}

fun <T> generic(item: T): T {
    val small = 200u.toUByte() + 100u.toUByte()
    return item //~ value item nullable maybe; value small const 300
}

fun ByteBuffer.accessorWords(in1: Int): ByteArray {
    // Leaves room for the header.
    val copy = ByteArray(in1) //~ no-finding dead-store
    get(copy)
    return ByteArray(0)
}

fun signsStartAStatement(): Int {
    var count = 1
    val start = count
    ++count
    return count //~ value start const 1; value count const 2
}
