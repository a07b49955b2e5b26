// A test calls code to see it run, and may name a result that it does not need.
class CartTests {
    void rejectsNothing(Shop shop) {
        Cart cart = shop.open(null); //~ finding dead-store note
        int[] expected = {1, 2}; //~ finding dead-store warning
    }
}
