// Scopes, jumps, and what follows from types.
package cases

import (
	"io"
	"math"
	"os"
	"sync"
	"time"
)

type level uint8

const (
	low level = iota + 1
	middle
	high
)

const scale = kibi * 2
const kibi = 1 << 10

type counter int

func (c *counter) bump()  { *c++ }
func (c counter) peek() int { return int(c) }

type point struct{ x, y int }

type failure struct{}

func (*failure) Error() string { return "" }

func constants() (level, int, float64) {
	top := high
	size := scale / 3
	half := scale / 4096.0
	return top, size, half //~ value top const 3; value size const 682; value half const 0.5
}

func exactConstants() (float64, uint64) {
	sum := 0.1 + 0.2
	all := ^uint64(0)
	return sum, all //~ value sum covers 0.3; value all const 18446744073709551615
}

func namedTypeWraps() level {
	l := level(200)
	l = (l + 100) / 2
	return l //~ value l const 22
}

func shiftTakesItsWidth() uint8 {
	n := 8
	var bits uint8 = (1 << n) >> 1
	return bits //~ value bits covers 0
}

func constantBecomesFloat() float64 {
	var ratio float64 = 1
	ratio /= 2
	return ratio //~ value ratio const 0.5
}

func libraryConstants(d time.Duration) (time.Duration, int) {
	most := math.MaxInt8
	return d / time.Second, most //~ no-div-zero; value most const 127
}

func zeroValues() (int, string, *point, point) {
	var (
		n int
		s string
		p *point
		v point
	)
	n += v.x           //~ no-null-deref; value n const 0; value s const ""
	return n, s, p, v //~ value p nullable always
}

func pointerMethodChanges() counter {
	var a, b counter
	a.bump()
	b.peek()
	return a + b //~ value a covers 1; value b const 0
}

func nilReceiverIsAllowed(c *counter, w io.Writer) {
	c.bump()     //~ no-null-deref
	w.Write(nil) //~ null-deref
}

func nilMapReads(names map[string]int, list []int) int {
	return names["a"] + len(list) //~ no-null-deref
}

func nilPointerInAnInterface() int {
	var f *failure
	var err error = f
	found := 0
	if err != nil {
		found = 1
	}
	return found //~ value found covers 1
}

func shadowStartsAfterItsDeclaration() int {
	n := 1
	{
		n := n + 1
		return n //~ value n const 2
	}
}

func indexIsNatural(items []int) int {
	for i := range items {
		return 1 / (i | 1) //~ value i covers 0
	}
	for i := range 10 {
		print(i) //~ value i range 0 9
	}
	return 0
}

func goroutineWrites() int {
	n := 0
	done := make(chan bool)
	go func() {
		<-done
		n = 1
		done <- true
	}()
	n = 0
	done <- true
	<-done
	return n //~ value n covers 1
}

func methodCallIsNoAssignment() {
	var group sync.WaitGroup
	go func() {
		group.Done()
	}()
}

func breakLeavesTheSelect(a, b chan int) int {
	state := 0
loop:
	for {
		select {
		case v := <-a:
			if v > 0 {
				break
			}
			state = 1
			break loop
		case b <- 1:
			state = 2
			break loop
		}
	}
	return state //~ value state range 1 2
}

func typeSwitch(value any) int {
	switch v := value.(type) {
	case nil:
		return 0
	case uint8:
		return int(v) //~ value v range 0 255
	}
	return 1
}

func exitEndsThePath(p *point) int {
	if p == nil {
		os.Exit(1)
	}
	return p.x //~ no-null-deref
}
