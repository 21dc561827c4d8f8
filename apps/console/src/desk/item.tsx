import type { ReactNode } from 'react';
import { Ago } from '../time/when';
import { Badge, type Tone } from '../ui/badge';

/** One thing that needs a person. */
export interface Item {
  readonly key: string;
  readonly tone: Tone;
  readonly label: string;
  readonly what: ReactNode;
  readonly detail?: ReactNode;
  /** Goes below the rest, at full width. */
  readonly list?: ReactNode;
  readonly since?: string;
  readonly buttons?: ReactNode;
}

const URGENCY: readonly Tone[] = ['bad', 'warn', 'info', 'plain', 'good'];

/** The most urgent first. */
export function ItemList({ items }: { items: readonly Item[] }): ReactNode {
  const sorted = items.toSorted((a, b) => URGENCY.indexOf(a.tone) - URGENCY.indexOf(b.tone));
  return (
    <ul className="rows desk-list">
      {sorted.map(({ key, tone, label, what, detail, since, buttons, list }) => (
        <li key={key} className={tone}>
          <div>
            <Badge tone={tone}>{label}</Badge>
            <small>{since && <Ago time={since} />}</small>
          </div>
          <div>
            <p>{what}</p>
            <small>{detail}</small>
          </div>
          {buttons && <div className="buttons">{buttons}</div>}
          {list}
        </li>
      ))}
    </ul>
  );
}
