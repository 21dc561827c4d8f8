import type { Session } from '@kulkutie/api-types';
import { createContext, type ReactNode, use, useEffect, useState } from 'react';
import { SECOND } from '../time/helsinki';
import { useAsOf } from '../time/moment';
import { type Action, Confirmation } from './confirmation';
import './desk.css';

const Acting = createContext<{ readonly whyOff?: string; readonly ask?: (action: Action) => void }>({});

const OUTCOME_SHOWN = 10 * SECOND;

/** Holds the one dialog, so that it outlasts the row whose button opened it. */
export function Actions({ session, children }: { session: Session; children: ReactNode }): ReactNode {
  const [asked, ask] = useState<Action>();
  const [outcome, setOutcome] = useState<{ text: string }>();
  const isOperator = !session.accessControl || session.roles.includes('operator');
  const whyOff = useAsOf()
    ? 'Actions are off in a past view'
    : isOperator
      ? undefined
      : session.signOn
        ? 'Actions need the operator role'
        : 'Actions need a token with the operator role';
  if (asked && whyOff) ask(undefined);
  useEffect(() => {
    const timer = outcome && setTimeout(() => setOutcome(undefined), OUTCOME_SHOWN);
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <Acting value={{ whyOff, ask }}>
      {children}
      {asked && (
        <Confirmation
          action={asked}
          asksName={!session.accessControl}
          onDone={(text) => setOutcome({ text })}
          onClose={() => ask(undefined)}
        />
      )}
      <div className="outcome" role="status">
        {outcome && <p className="callout info">{outcome.text}</p>}
      </div>
    </Acting>
  );
}

export function WhyActionsAreOff(): ReactNode {
  const { whyOff } = use(Acting);
  return whyOff && <span>{whyOff}</span>;
}

/** `of` tells a screen reader which of the many like buttons this is. */
export function ActionButton({
  label,
  of,
  action,
}: {
  label: string;
  of?: string;
  action: Action;
}): ReactNode {
  const { whyOff, ask } = use(Acting);
  return (
    <button
      type="button"
      aria-label={of && `${label} ${of}`}
      aria-haspopup="dialog"
      disabled={whyOff !== undefined}
      title={whyOff}
      onClick={() => ask?.(action)}
    >
      {label}
    </button>
  );
}
