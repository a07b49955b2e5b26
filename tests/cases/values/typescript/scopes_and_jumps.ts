// Scopes, jumps and orders of evaluation.

export function beforeItsDeclaration(): unknown {
  const early = late; //~ value late nullable always
  var late = 1;
  return [early, late];
}

export function hoistedFunction(): number {
  let count = 0;
  bump();
  return count; //~ value count covers 1
  function bump() {
    count++;
  }
}

export function labelledBlock(flag: boolean): number {
  let step = 0;
  done: {
    step = 1;
    if (flag) break done;
    step = 2;
  }
  return step; //~ value step range 1 2
}

export function continueThroughFinally(rows: number[][]): number {
  let state = 0;
  outer: for (const row of rows) {
    for (const cell of row) {
      try {
        if (cell) continue outer;
      } finally {
        state = 5;
      }
    }
    state = 1;
  }
  return state; //~ value state covers 0 1 5
}

export function defaultInTheMiddle(key: number): number {
  let sum = 0;
  switch (key) {
    case 1:
      sum += 1;
    default:
      sum += 2;
    case 3:
      sum += 4;
  }
  return sum; //~ value sum covers 7 6 4; value sum range 4 7
}

export function runsOnce(): number {
  let runs = 0;
  do {
    runs++;
  } while (false);
  return runs; //~ value runs const 1
}

export function operandsInOrder(): number {
  let i = 1;
  const sum = i++ + i++ * 10;
  return sum + i; //~ value sum const 21; value i const 3
}

export function incrementConverts(): unknown {
  let text: any = "5";
  text++;
  return text; //~ value text covers 6
}

export function logicalAssignment(): number {
  let a = 0, b = null, c = 2;
  a ||= 7;
  b ??= 8;
  c &&= 9;
  return a + b + c; //~ value a const 7; value b const 8; value c const 9
}

export function wholeChainIsSkipped(user: any): unknown {
  if (user?.active) {
    return user.name; //~ no-null-deref
  }
  return user?.greet(user.name); //~ no-null-deref
}

export function guardedChain(node: any): unknown {
  return node && node.left && node.size; //~ no-null-deref
}

export function testedAssignment(pattern: any): void {
  let found;
  while ((found = pattern?.exec()) != null) {
    console.log(found.index); //~ no-null-deref
  }
}

export function takenApart(options: any, ...rest: number[]): unknown {
  const { size } = options; //~ null-deref
  return [size, options.name, rest.length]; //~ no-null-deref
}

export function withHoles(): unknown {
  const [, second] = [1, 2];
  return second; //~ value second covers 2
}

export function changedByEval(): number {
  let n = 1;
  eval("n = 2");
  return n; //~ value n covers 2
}

export function staticBlockRuns(): number {
  let n = 1;
  class Counter {
    static {
      n = 2;
    }
  }
  return n; //~ value n covers 2
}

export function escapes(): string {
  const text = "\u{1F600}\ud83d\ude00\x41\q" + `\n`;
  return text; //~ value text const "😀😀Aq\n"
}

export function negativeZero(): number {
  const inverse = 1 / -0 < 0 ? 1 : 2;
  return inverse; //~ value inverse covers 1
}
