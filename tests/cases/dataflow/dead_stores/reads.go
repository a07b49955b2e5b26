// Reads that are easy to miss.
package cases

import "fmt"

func recovered(work func()) (code int) {
	defer func() { recover() }()
	code = 1
	work()
	code = 2
	return
}

func overwrittenResult() (code int) {
	code = 1 //~ dead code
	return 2
}

func calledFromATable(table []func(int) int, pair struct{ at int }) int {
	i, j := 0, pair
	return table[i](1) + table[j.at](2)
}

func calledThroughAPointer(g func(int)) {
	f := &g
	(*f)(1)
}

func slicedArray() []int {
	var items [2]int
	view := items[:]
	items = [2]int{1, 2}
	return view
}

func keys() any {
	key, size := "k", 1
	var buffer = [3]byte{}
	var other [len(buffer)]byte
	return []any{map[string]int{key: size}, other}
}

func unusedOnPurpose(open func() (int, error)) {
	n, err := open()
	_, _ = n, err
}

func backwards(more func() bool) {
	n := 0
again:
	fmt.Println(n)
	n = 1
	if more() {
		goto again
	}
}
