// Interfaces, methods that write their receiver, and untyped constants.
package cases

import "os"

type counter int

func (c *counter) add() { *c++ }

type failure struct{}

func (f *failure) Error() string { return "" }

func writtenByAMethod() counter {
	var c counter = 1
	c.add()
	return c //~ value c covers 2
}

func nilInAnInterface() int {
	var pointer *failure
	var err error = pointer
	code := 0
	if err != nil {
		code = 1
	}
	return code //~ value code covers 1
}

func unknownWidth() os.FileMode {
	var mode os.FileMode = 0
	mode--
	return mode //~ value mode covers 4294967295
}

func exactConstants() float64 {
	sum := 0.1 + 0.2
	return sum //~ value sum covers 0.3
}

func knownUntilLent(scan func(*int), log func()) int {
	port := 80
	log()
	scan(&port) //~ value port const 80
	port = 81
	log()
	return port //~ value port covers 81 82
}

func mean(sum int, values []int) int {
	if len(values) == 0 {
		return 0
	}
	return sum / len(values) //~ no-div-zero
}

func precedence(a, b, c int) (int, int) { //~ repeats a+b&c
	return a + b&c, c&b + a //~ redundant a + b & c
}

const page = 4 << 10

func namedConstant(size int) (int, int) {
	pages := size / page      //~ no-div-zero
	return pages, size / page //~ redundant size / page
}
