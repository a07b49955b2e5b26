// Reads that are easy to miss.

export function inTypes(): unknown {
  const sample = { size: 1 };
  type Sample = typeof sample;
  return {} as Sample;
}

export function besideRest(options: any): object {
  const { secret, ...rest } = options;
  return rest;
}

export function inPatterns(source: any): unknown {
  const key = "k", fallback = 1;
  const { [key]: value = fallback, other: [unused] } = source; //~ dead unused
  return value;
}

export function inClasses(make: any): unknown {
  const Base = make(), name = "m", start = 0, mark = make();
  return class extends Base {
    size = start;
    @mark
    [name]() {}
  };
}

export function inTemplatesAndEnums(tag: any): unknown {
  const part = 1, first = 2;
  enum Level { Low = first }
  return tag`${part}${Level.Low}`;
}

export function throughArguments(first: number): unknown {
  first = 2;
  return arguments[0];
}

export function disposed(open: any): void {
  using file = open();
}

export function laterCallback(later: any): void {
  let state = "waiting";
  later(() => console.log(state));
  state = "ready";
}

export function postfix(): number {
  let i = 0;
  return i++; //~ dead i
}
