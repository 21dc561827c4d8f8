import { type FormEvent, type ReactNode, useRef, useState } from 'react';
import { platformNow } from './clock';
import { parseTypedTime, wallClockOf } from './helsinki';

interface Props {
  moment: number;
  isPast: boolean;
  onChoice: (at: number) => void;
}

/** A text field: a time can be pasted from a log, and no browser's locale adds AM or swaps day and month. */
export function MomentForm({ moment, isPast, onChoice }: Props): ReactNode {
  const [draft, setDraft] = useState<{ text: string; over: string }>();
  const input = useRef<HTMLInputElement>(null);
  const written = wallClockOf(moment).replace('T', ' ');
  const shown = isPast ? written : '';
  // What was typed gives way when the moment is changed by other means.
  const text = draft?.over === shown ? draft.text : shown;
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const at = parseTypedTime(text, moment);
    if (at === undefined || at > platformNow()) {
      const cause = at === undefined ? `Write a time such as 08:15 or ${written}.` : 'That is yet to come.';
      input.current?.setCustomValidity(cause);
      input.current?.reportValidity();
    } else {
      onChoice(at);
      setDraft(undefined);
    }
  };
  return (
    <form className="joined" noValidate onSubmit={submit}>
      <input
        ref={input}
        aria-label="Moment to show, Helsinki time"
        placeholder="[yyyy-mm-dd] hh:mm"
        autoComplete="off"
        value={text}
        onChange={({ target }) => {
          target.setCustomValidity('');
          setDraft({ text: target.value, over: shown });
        }}
      />
      <button>Go</button>
    </form>
  );
}
