import { useState } from 'react';

/** The first value that is known, so that what someone is reading stays put when newer ones come. */
export function useFirst<Value>(value: Value | undefined): Value | undefined {
  const [first, setFirst] = useState(value);
  if (first === undefined && value !== undefined) setFirst(value);
  return first ?? value;
}
