// Coercion, NaN, typeof and eval.

export function typeGuard(value: any): number {
  if (typeof value === "string") {
    return value.length; //~ no-null-deref; value value type str
  }
  if (typeof value === "object") {
    return value.size; //~ null-deref
  }
  return 0;
}

export function textComparesAsANumber(input: number): number {
  if (input > 30) {
    return input; //~ value input covers 31 "31"
  }
  return 0;
}

export function overflowsToInfinity(rounds: number[]): number {
  let size = 1;
  for (const _ of rounds) {
    size *= 2;
  }
  return size; //~ value size type float; value size covers 1 Infinity
}

export function fallback(count: number): number {
  const parts = count || 1;
  return 100 / parts; //~ no-div-zero
}

export function evaluated(code: string): number {
  let level = 1;
  eval(code);
  return level; //~ value level covers 1 2
}

export function postIncrement(a: number, b: number): number[] {
  const first = a++ + b;
  return [first, a + b]; //~ not-redundant
}

export function fields(box: Box): number[] {
  const first = box.width * box.height;
  const second = box.height * box.width; //~ redundant box.height * box.width
  box.grow();
  return [first, second, box.width * box.height]; //~ not-redundant
}

export function width(): number {
  const label = "abc";
  const size = label.length;
  return 90 / label.length; //~ value size const 3; no-div-zero
}
