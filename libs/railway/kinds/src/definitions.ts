import type { InputKindDefinition, KindDefinition } from './definition';
import * as registry from './registry';

type Registry = typeof registry;

/** What a destination can receive: the kinds that are sent, and those that the platform derives. */
export type Kind = keyof Registry;
export type InputKind = keyof { [K in Kind as Registry[K] extends { check: unknown } ? K : never]: K };
export type DataOfKind<K extends Kind> = Parameters<Registry[K]['summary']>[0];

export function definitionOf(kind: Kind): KindDefinition<unknown> {
  return registry[kind] satisfies KindDefinition<never> as KindDefinition<unknown>;
}

export function inputDefinitionOf(kind: InputKind): InputKindDefinition<unknown> {
  return registry[kind] as InputKindDefinition<unknown>;
}
