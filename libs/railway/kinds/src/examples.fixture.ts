import { readFileSync } from 'node:fs';
import type { CheckContext } from './definition';

export const example = (name: string) =>
  readFileSync(new URL(`../../../../examples/${name}`, import.meta.url), 'utf8');

export const CONTEXT: CheckContext = {
  sender: 'test',
  receivedAt: Date.parse('2026-03-03'),
  stations: new Map(),
  elements: new Map(),
};
