/** Groups JSON texts, in order, into arrays of about `targetLength`. A longer text travels alone. */
export function* packArrays(texts: Iterable<string>, targetLength: number): Generator<string> {
  let group: string[] = [];
  let length = 0;
  for (const text of texts) {
    if (group.length > 0 && length + text.length > targetLength) {
      yield `[${group.join(',')}]`;
      group = [];
      length = 0;
    }
    group.push(text);
    length += text.length + 1;
  }
  if (group.length > 0) yield `[${group.join(',')}]`;
}
