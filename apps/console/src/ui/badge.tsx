import type { ReactNode } from 'react';

export type Tone = 'plain' | 'good' | 'info' | 'warn' | 'bad';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}
