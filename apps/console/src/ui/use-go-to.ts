import { type RefObject, useEffect, useRef } from 'react';

/** Takes the keyboard and the eye to an element each time `occasion` becomes a new, truthy value. */
export function useGoTo(occasion: unknown): RefObject<HTMLDivElement | null> {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!occasion || !element.current) return;
    element.current.focus({ preventScroll: true });
    const { top } = element.current.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) element.current.scrollIntoView();
  }, [occasion]);
  return element;
}
