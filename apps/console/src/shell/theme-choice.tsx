import type { ReactNode } from 'react';
import { remembered } from '../ui/remembered';
import { useStore } from '../ui/store';

const theme = remembered('localStorage', 'kulkutie.theme');

function applyTheme(): void {
  document.documentElement.dataset.theme = theme.value;
}
theme.subscribe(applyTheme);
applyTheme();

export function ThemeChoice(): ReactNode {
  return (
    <label className="inline">
      Colours
      <select value={useStore(theme)} onChange={(event) => theme.set(event.target.value)}>
        <option value="">As the system</option>
        <option value="light">Light</option>
        <option value="dark">Dark</option>
      </select>
    </label>
  );
}
