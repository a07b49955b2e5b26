// Zeros and nils that the function itself supplies.
package cases

import "unsafe"

type person struct{ name string }

func (p *person) label() string { return "" }

func lastName(users []*person) string {
	var found *person
	for _, user := range users {
		found = user
	}
	return found.name //~ finding null-dereference
}

func methodOnNil() string {
	var nobody *person
	return nobody.label()
}

func mean(values []int) int {
	sum, count := 0, 0
	for _, value := range values {
		sum += value
		count++
	}
	return sum / count //~ finding division-by-zero
}

func floatsDoNotFail(value float64) float64 {
	var divisor float64
	return value / divisor
}

func withAnError(find func() (*person, error), cached bool) string {
	var found *person
	var err error
	if !cached {
		found, err = find()
	}
	if cached || err != nil {
		return ""
	}
	return found.name
}

func sizeIsNotEvaluated() uintptr {
	var nobody *person
	return unsafe.Sizeof(*nobody) + unsafe.Offsetof(nobody.name)
}
