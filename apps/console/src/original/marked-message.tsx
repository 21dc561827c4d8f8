import type { Fault } from '@kulkutie/basics';
import { Badge } from '../ui/badge';
import { piecesOf } from './pieces';
import { Fragment, type ReactNode, useEffect, useMemo, useRef } from 'react';
import './original.css';

interface Props {
  text: string;
  errors: readonly Fault[];
  warnings: readonly Fault[];
}

/** A message's faults, numbered, and the message as it was sent with each number at its field. */
export function MarkedMessage({ text, errors, warnings }: Props): ReactNode {
  const faults = useMemo(() => [...errors, ...warnings], [errors, warnings]);
  const pieces = useMemo(
    () =>
      piecesOf(
        text,
        faults.map(({ field }) => field),
        faults.map(({ message }) => message),
      ),
    [text, faults],
  );
  const toneOf = (index: number): 'bad' | 'warn' => (index < errors.length ? 'bad' : 'warn');
  const frame = useRef<HTMLPreElement>(null);
  useEffect(() => {
    const mark = frame.current?.querySelector<HTMLElement>(errors.length > 0 ? 'mark.bad' : 'mark');
    frame.current?.scrollTo(0, (mark?.offsetTop ?? 0) - frame.current.clientHeight / 2);
  }, [text, errors.length]);

  return (
    <>
      {faults.length > 0 && (
        <ol className="rows faults">
          {faults.map(({ code, message }, index) => (
            <li key={index}>
              <span className={`pin ${toneOf(index)}`} data-label={index + 1} />
              <span>
                <Badge tone={toneOf(index)}>{index < errors.length ? code : `Warning ${code}`}</Badge>{' '}
                {message}
              </span>
            </li>
          ))}
        </ol>
      )}
      <pre ref={frame} className="original" role="group" aria-label="The message as it was sent" tabIndex={0}>
        {pieces.map(({ text: piece, within, ends }, nth) => (
          <Fragment key={nth}>
            {within[0] === undefined ? piece : <mark className={toneOf(within[0])}>{piece}</mark>}
            {/* A pin's label is drawn by CSS, so that copying the message gives the message alone. */}
            {ends.map(({ index, isMissing }) => (
              <span
                key={index}
                className={`pin ${toneOf(index)}`}
                title={faults[index]?.message}
                data-label={`${index + 1}${isMissing ? ` no ${faults[index]?.field.split('.').at(-1)}` : ''}`}
              />
            ))}
          </Fragment>
        ))}
      </pre>
    </>
  );
}
