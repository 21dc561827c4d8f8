import type { ReactNode } from 'react';
import { ViewLink } from './link';
import { useParameters } from './parameters';

interface Props {
  /** What `parameter` is for the next page, if there is one. */
  next: string | undefined;
  parameter?: 'before' | 'after';
}

export function Pager({ next, parameter = 'before' }: Props): ReactNode {
  const isFirst = !useParameters().has(parameter);
  if (isFirst && next === undefined) return null;
  const [first, more] = parameter === 'before' ? ['Newest', 'Older'] : ['Earliest', 'Later'];
  return (
    <p className="pager">
      {!isFirst && <ViewLink set={{ [parameter]: undefined }}>← {first}</ViewLink>}
      {next !== undefined && <ViewLink set={{ [parameter]: next }}>{more} →</ViewLink>}
    </p>
  );
}
