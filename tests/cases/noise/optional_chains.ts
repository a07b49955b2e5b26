// The undefined of a chain that was cut short is not the function's own.
export function title(page: any) {
  const heading = page?.heading;
  return heading.text; //~ no-finding null-dereference; null-deref
}
