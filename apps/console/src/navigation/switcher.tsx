import type { ReactNode } from 'react';
import { ViewLink } from './link';
import { useParameters } from './parameters';

interface Props {
  parameter: string;
  /** The label of the view that needs no parameter. */
  usual: string;
  value: string;
  other: string;
}

/** Two views of one page, each with an address. */
export function Switcher({ parameter, usual, value, other }: Props): ReactNode {
  const isOther = useParameters().get(parameter) === value;
  return (
    <div className="joined switcher">
      <ViewLink set={{ [parameter]: undefined }} aria-current={!isOther}>
        {usual}
      </ViewLink>
      <ViewLink set={{ [parameter]: value }} aria-current={isOther}>
        {other}
      </ViewLink>
    </div>
  );
}
