// Nils that the language supplies, and errors that nobody checks.
package main

type shape struct{ sides int }

func overwritten() (int, error) {
	first, err := load() //~ finding dead-store warning
	second, err := load()
	return first + second, err
}

func inClosure() (err error) {
	retry(func() {
		err = open() //~ finding dead-store warning
		err = read() //~ no-finding dead-store
	})
	return err
}

func reentered(visit func(func())) {
	busy := false
	var step func()
	step = func() {
		if busy {
			return
		}
		busy = true //~ no-finding dead-store
		visit(step)
		busy = false
	}
	step()
}

func nilMap() map[string]int {
	var counts map[string]int
	_ = counts["a"] //~ no-null-deref
	counts["b"] = 1 //~ finding null-dereference warning
	return counts
}

func failedAssertion(value any) int {
	found, ok := value.(*shape)
	if !ok {
		return found.sides //~ finding null-dereference warning
	}
	return found.sides //~ no-finding null-dereference
}

const wide = 64

func onAnotherPlatform(small, large int) int {
	want := small //~ no-finding dead-store
	if wide == 64 {
		want = large
	}
	return want
}
