import type { ReactNode } from 'react';
import { Empty } from '../ui/loaded';

export interface Bar {
  readonly name: string;
  /** One for each series. */
  readonly values: readonly number[];
  /** The figure, in words. */
  readonly text: string;
}

interface Props {
  bars: readonly Bar[];
  /** The names of a bar's parts, if it has several. */
  series?: readonly string[];
  whenEmpty: string;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Bars from zero, on one scale. Each has its figure beside it, so the drawing is for the eye alone. */
export function Bars({ bars, series, whenEmpty }: Props): ReactNode {
  if (bars.length === 0) return <Empty title={whenEmpty} />;
  const longest = Math.max(...bars.map(({ values }) => sum(values))) || 1;
  return (
    <>
      <ul className="bars">
        {bars.map(({ name, values, text }, row) => (
          <li key={row}>
            <span>{name}</span>
            <span className="bar-parts" aria-hidden>
              {values.map((value, index) => (
                <i key={index} style={{ width: `${(100 * value) / longest}%` }} />
              ))}
            </span>
            <span>{text}</span>
          </li>
        ))}
      </ul>
      {series && (
        <ul className="legend bar-legend">
          {series.map((name) => (
            <li key={name}>{name}</li>
          ))}
        </ul>
      )}
    </>
  );
}
