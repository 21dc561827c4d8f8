import type { ReactNode } from 'react';
import { Refusal } from '../api/request';
import type { Read } from '../api/use-read';
import { connection } from '../live/live-updates';
import { useAsOf } from '../time/moment';
import { useStore } from './store';

interface Props<Answer> {
  read: Read<Answer>;
  /** What to do next when the platform knows of no such thing. */
  whenMissing?: ReactNode;
  children: (answer: Answer) => ReactNode;
}

/** Shows an answer, or why there is none and what to do about it. */
export function Loaded<Answer>({ read, whenMissing, children }: Props<Answer>): ReactNode {
  const { answer, error, retry } = read;
  const isLost = useStore(connection).state === 'lost';
  if (answer !== undefined) {
    return (
      <>
        {error && !isLost && (
          <p className="callout warn" role="alert">
            This may be out of date. {causeOf(error)}
          </p>
        )}
        {children(answer)}
      </>
    );
  }
  if (!error) return <Loading />;
  if (error instanceof Refusal && error.status === 410)
    return <Empty title="Archived">{error.message}</Empty>;
  // Asking again cannot mend an address.
  if (error instanceof Refusal && [400, 404].includes(error.status)) {
    return <Empty title={error.message}>{whenMissing}</Empty>;
  }
  return <Failure error={error} retry={retry} />;
}

export function Loading(): ReactNode {
  return (
    <p className="state loading" role="status">
      Loading… If this takes long, run <code>kulkutie status</code>.
    </p>
  );
}

export function Failure({ error, retry }: { error: Error; retry: () => void }): ReactNode {
  return (
    <div className="state" role="alert">
      <p>{causeOf(error)}</p>
      <button type="button" onClick={retry}>
        Try again
      </button>
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="state">
      <strong>{title}</strong>
      <p>{children}</p>
      {useAsOf() && <p>This is a past moment: try a later one, or go back to live.</p>}
    </div>
  );
}

function causeOf(error: Error): string {
  return error instanceof Refusal
    ? error.message
    : 'The platform does not answer. Check the network, and run “kulkutie status” where it runs.';
}
