import { expect } from "chai";

function binds_tighter_than_and(id: number) {
  const tree = id > 0 ? find(id) : undefined;
  return tree?.parent && tree.parent!.isRoot && tree.rows![0]; //~ no-finding null-dereference
}

function caught() {
  let error = null;
  try {
    run();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).to.be.instanceOf(RangeError);
  return error.message; //~ no-finding null-dereference
}
