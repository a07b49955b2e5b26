// Nulls that the function itself supplies. Division never fails.

export function lastName(users: User[]): string {
  let last;
  for (const user of users) {
    last = user;
  }
  return last.name; //~ finding null-dereference
}

export function chained(user: User, known: boolean): string | undefined {
  const chosen = known ? user : null;
  return chosen?.name;
}

export function assignedInAClosure(run: (callback: (user: User) => void) => void): string {
  let found = null;
  run((user) => {
    found = user;
  });
  return found.name;
}

export function ratio(value: number, scaled: boolean): number {
  const factor = scaled ? 2 : 0;
  return value / factor;
}
