import { runCli } from '@kulkutie/testing';

/** The entries under a heading of commander's help, each as its name and its unwrapped description. */
function entriesUnder(heading: string, help: string): [term: string, description: string][] {
  const section = new RegExp(`^${heading}:\\n((?: .*\\n?)+)`, 'm').exec(help)?.[1] ?? '';
  return section
    .split(/\n(?= {2}\S)/)
    .filter(Boolean)
    .map((entry) => {
      const [term = '', ...description] = entry.trim().split(/\s{2,}/);
      return [term, description.join(' ')];
    });
}

function valueFacts(name: string, description: string): string[] {
  const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(description)?.[1]?.match(/"[^"]*"/g) ?? [];
  const fallback = /default: ("[^"]*"|[^\s,)]+)(?:\)|, env)/.exec(description)?.[1];
  return [
    ...choices.map((choice) => `${name} may be ${choice}`),
    ...(fallback === undefined ? [] : [`${name} defaults to ${fallback}`]),
  ];
}

function flagFacts(command: string, term: string, description: string): string[] {
  const value = term.includes('<') ? ' VALUE' : term.includes('[') ? ' [VALUE]' : '';
  const flags = term.match(/(?<![\w<[-])-[\w-]+/g) ?? [];
  return [
    ...flags.map((flag) => `${command} ${flag}${value}`),
    ...valueFacts(`${command} ${flags.at(-1)}`, description),
  ];
}

/** What the help of one command promises. An argument goes by its place, as its name is only wording. */
export function helpFacts(command: string, help: string): string[] {
  const usage = /^Usage: (.*)/.exec(help)?.[1] ?? '';
  const args = usage.match(/<[^>]+>|\[(?!options\]|command\])[^\]]+\]/g) ?? [];
  const described = new Map(entriesUnder('Arguments', help));
  return [
    `${command} needs ${args.filter((arg) => arg.startsWith('<')).length} arguments`,
    ...args.flatMap((arg, index) => {
      const name = `${command} argument ${index + 1}`;
      const description = described.get(arg.replace(/[<>[\].]/g, '')) ?? '';
      return [name, ...(arg.includes('...') ? [`${name} may repeat`] : []), ...valueFacts(name, description)];
    }),
    ...entriesUnder('Options', help).flatMap(([term, description]) => flagFacts(command, term, description)),
  ];
}

/** Every command of the built program, as its `--help` tells a user. */
export async function commandFacts(path: readonly string[] = []): Promise<string[]> {
  const command = ['kulkutie', ...path].join(' ');
  const { code, stdout, stderr } = await runCli([...path, '--help']);
  if (code !== 0) throw new Error(`${command} --help failed: ${stderr}`);
  const facts = helpFacts(`command ${command}`, stdout);
  for (const [term] of entriesUnder('Commands', stdout)) {
    const [name = ''] = term.split(/[ |]/);
    if (name !== 'help') facts.push(...(await commandFacts([...path, name])));
  }
  return facts;
}
