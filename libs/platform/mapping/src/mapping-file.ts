import { statSync } from 'node:fs';
import { printable } from '@kulkutie/basics';
import { messageOf, UserError } from '@kulkutie/errors';
import { readTextFile } from '@kulkutie/settings';
import type jsonata from 'jsonata';

export const MAX_MAPPING_BYTES = 32 * 1024;
const BANNED = ['eval', 'random', 'shuffle'];

/** Its message is `FILE:LINE: cause`. */
export class FaultyMapping extends UserError {}

export const lineAt = (text: string, position: number): number => text.slice(0, position).split('\n').length;

export async function readMapping(file: string): Promise<string> {
  let text: string;
  try {
    if (statSync(file).size > MAX_MAPPING_BYTES) throw new Error(`it is over ${MAX_MAPPING_BYTES} bytes`);
    text = readTextFile(file);
  } catch (error) {
    throw new UserError(`cannot read ${file}: ${messageOf(error)}`);
  }
  return checkMapping(file, text);
}

/** The text of a mapping that compiles, and names no function or variable that it lacks. */
export async function checkMapping(file: string, written: string): Promise<string> {
  const text = written.replace(/\r\n?/g, '\n');
  const fault = await faultIn(text);
  if (!fault) return text;
  const line = lineAt(text.trimEnd(), fault.position ?? text.length);
  throw new FaultyMapping(`${file}:${line}: ${printable(fault.message)}`);
}

async function faultIn(text: string): Promise<{ message: string; position?: number } | undefined> {
  const { default: compile } = await import('jsonata');
  let nodes: Node[];
  try {
    nodes = nodesOf(compile(text).ast());
  } catch (error) {
    return error as jsonata.JsonataError;
  }
  const own = new Set(['', '$', ...nodes.flatMap(namesBoundBy)]);
  for (const { type, value, position } of nodes) {
    if (type !== 'variable' || own.has(value)) continue;
    if (BANNED.includes(value))
      return { position, message: `$${value} is not allowed, as a mapping may depend only on its message` };
    // JSONata would take a mistyped name for a missing value, and leave a field out.
    if (!(await compile(`$${value}`).evaluate(undefined)))
      return { position, message: `$${value} is no function of JSONata's, and the file does not define it` };
  }
  return undefined;
}

interface Node extends Omit<jsonata.ExprNode, 'type' | 'lhs'> {
  readonly type: string;
  readonly lhs?: Node;
  readonly focus?: string;
  readonly index?: string;
}

function nodesOf(tree: object): Node[] {
  const found = new Set<object>([tree]);
  for (const node of found)
    for (const part of Object.values(node)) if (typeof part === 'object' && part) found.add(part);
  return ([...found] as Node[]).sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
}

function namesBoundBy(node: Node): unknown[] {
  if (node.type === 'lambda') return node.arguments?.map(({ value }) => value) ?? [];
  return [
    node.type === 'bind' && node.lhs?.value,
    node.type === 'index' && node.value,
    node.focus,
    node.index,
  ];
}
