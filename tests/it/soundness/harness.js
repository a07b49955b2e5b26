// Runs generated functions, and prints each value, computation and zero divisor in them.
"use strict";

const ARGUMENTS = [[0, 0], [1, 2], [7, -3], [-4, 0.5], [-0, 9], [2 ** 70, 3], [NaN, 1], [5, Infinity], [true, null]];
const STEPS = 100;
const STOP = Symbol("the run is too long, or its values too large");
let steps = 0;
let log = [];

function show(value) {
  if (typeof value !== "number") {
    return JSON.stringify(value ?? null);
  }
  return Number.isInteger(value) ? BigInt(value).toString() : String(value);
}

function probe(line, values) {
  if (++steps > STEPS || values.some((value) => value?.length > STEPS)) {
    throw STOP;
  }
  values.forEach((value, index) => log.push(`value ${line} ${"abxyz"[index]} ${show(value)}`));
}

function computed(line, signature, value) {
  log.push(`computed ${line} ${signature} ${show(value)}`);
  return value;
}

function divisor(line, value) {
  if (value === 0) {
    log.push(`zero ${line} - -`);
  }
  return value;
}

function run(subject) {
  log = ["program"];
  for (const [a, b] of ARGUMENTS) {
    log.push("call");
    steps = 0;
    try {
      subject(a, b);
    } catch (error) {
      if (error !== STOP) {
        throw error;
      }
    }
  }
  console.log(log.join("\n"));
}

