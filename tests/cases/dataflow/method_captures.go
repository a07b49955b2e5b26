// Only an assignment makes a capture mutable.
package cases

import "sync"

func waiting() int {
	var group sync.WaitGroup
	n := 0
	go func() { //~ captures group:by_ref n:by_mut_ref
		n = 1
		group.Done()
	}()
	group.Wait()
	return n
}
