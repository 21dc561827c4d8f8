import { type ReactNode, useEffect, useId } from 'react';
import { useAsOf } from '../time/moment';

interface Props {
  title: string;
  /** Beside the title. */
  aside?: ReactNode;
  children: ReactNode;
}

export function Page({ title, aside, children }: Props): ReactNode {
  const isPast = useAsOf() !== undefined;
  useEffect(() => {
    document.title = `${isPast ? 'Past · ' : ''}${title} · Kulkutie`;
  }, [title, isPast]);
  return (
    <>
      <div className="page-head">
        <h1>{title}</h1>
        {aside}
      </div>
      {children}
    </>
  );
}

export function Panel({ title, aside, children }: Props): ReactNode {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="panel-head">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}
