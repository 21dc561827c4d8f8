import { useMutation } from '@tanstack/react-query';
import { type FormEvent, type ReactNode, useEffect, useId, useRef } from 'react';
import { queryClient, Refusal } from '../api/request';
import { remembered } from '../ui/remembered';

/** A form's fields by name, without those that were left empty. */
export type Fields = Readonly<Record<string, string | undefined>>;

/** Something that an operator can do. It must be safe to do twice. */
export interface Action {
  readonly question: string;
  /** What it will lead to, and any fields. */
  readonly body: ReactNode;
  readonly confirm: string;
  /** It is logged with its author. With no token to name one, the field `author` does. */
  readonly isSigned?: boolean;
  /** Gives what to tell the operator, or throws a `Refusal`. */
  run(fields: Fields): Promise<string>;
}

interface Props {
  action: Action;
  asksName: boolean;
  onDone: (outcome: string) => void;
  onClose: () => void;
}

const lastName = remembered('localStorage', 'kulkutie.operator');

// On a phone the dialog is taller than the screen.
const bringIntoView = (element: HTMLElement | null): void =>
  void element?.scrollIntoView({ block: 'nearest' });

export function Confirmation({ action, asksName, onDone, onClose }: Props): ReactNode {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useEffect(() => dialog.current?.showModal(), [dialog]);
  const { mutate, isPending, error } = useMutation({
    mutationFn: action.run,
    onSuccess(outcome) {
      dialog.current?.close();
      onDone(outcome);
      void queryClient.invalidateQueries({ queryKey: ['live'] });
    },
  });
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const fields: Fields = Object.fromEntries(
      [...new FormData(event.currentTarget)].map(([name, value]) => [
        name,
        String(value).trim() || undefined,
      ]),
    );
    if (fields.author) lastName.set(fields.author);
    if (!isPending) mutate(fields);
  };
  return (
    <dialog
      ref={dialog}
      className="confirmation"
      aria-labelledby={id}
      onClose={onClose}
      // What has been sent cannot be called back, and its answer must be seen.
      onCancel={(event) => isPending && event.preventDefault()}
    >
      <form className="stack" onSubmit={submit}>
        <h2 id={id}>{action.question}</h2>
        {action.body}
        {asksName && action.isSigned && (
          <label>
            Your name, for the record
            <input name="author" required maxLength={64} defaultValue={lastName.value} />
          </label>
        )}
        {error && (
          <p className="callout bad" role="alert" ref={bringIntoView}>
            {error instanceof Refusal
              ? `Refused: ${error.message}`
              : 'The platform did not answer, so this may or may not be done. It is safe to try again.'}
          </p>
        )}
        <div className="buttons">
          <button type="button" disabled={isPending} onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button className="primary" aria-disabled={isPending}>
            {isPending ? 'Sending…' : action.confirm}
          </button>
        </div>
      </form>
    </dialog>
  );
}
