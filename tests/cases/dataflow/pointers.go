// Taint through zero values, pointers and receivers.
package cases

import "encoding/json"

type Counter struct{ n int }

func appended(values []int) []int { //~ tainted
	var out []int
	for _, value := range values {
		out = append(out, value)
	}
	return out
}

func assignedOnce(flag bool) string { //~ untainted
	var word string
	if flag {
		word = "yes"
	}
	return word
}

func decoded(data []byte) Counter { //~ tainted; result-needs data
	var counter Counter
	json.Unmarshal(data, &counter)
	return counter
}

func (counter *Counter) set(n int) int { //~ untainted
	counter.n = n
	return n
}
