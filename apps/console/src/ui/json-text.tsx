import { type ReactNode, useState } from 'react';

/** A value as indented JSON, folded away until it is asked for. */
export function JsonText(props: { summary: string; value: unknown; open?: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(props.open ?? false);
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{props.summary}</summary>
      {isOpen && (
        <pre role="group" aria-label={props.summary} tabIndex={0}>
          {JSON.stringify(props.value, null, 2)}
        </pre>
      )}
    </details>
  );
}
