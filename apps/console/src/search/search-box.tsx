import { type FormEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { withParameters } from '../navigation/parameters';
import { useAsOf } from '../time/moment';

export function SearchBox(): ReactNode {
  const [text, setText] = useState('');
  const input = useRef<HTMLInputElement>(null);
  const asOf = useAsOf();
  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).matches('input, textarea, select')) return;
      event.preventDefault();
      input.current?.select();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (text.trim()) navigate(withParameters('/search', { q: text.trim(), asOf }));
  };
  return (
    <form role="search" onSubmit={submit}>
      <input
        ref={input}
        type="search"
        aria-label="Search for a train, a station, an RT or LR number, or a message ID"
        aria-keyshortcuts="/"
        placeholder="Train, station, RT/LR or message ID"
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <kbd aria-hidden>/</kbd>
    </form>
  );
}
