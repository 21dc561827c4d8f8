import type { ReactNode } from 'react';

interface Props {
  label: string;
  /** A `#` before a name aligns the column for numbers. */
  columns: readonly string[];
  children: ReactNode;
}

/** A table that scrolls sideways, by keyboard too, where it does not fit. */
export function Table({ label, columns, children }: Props): ReactNode {
  return (
    <div className="scrolls" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((name) => (
              <th key={name} scope="col" className={name.startsWith('#') ? 'number' : undefined}>
                {name.replace(/^#/, '')}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
