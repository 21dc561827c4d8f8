import { readAccessFile } from '@kulkutie/access';
import type { ReceivedItem } from '@kulkutie/decoder';
import { UserError } from '@kulkutie/errors';
import { splitInput } from '@kulkutie/formats';
import { CATALOG, type InputKind } from '@kulkutie/kinds';
import type { Settings } from '@kulkutie/settings';
import { dryRunItems, dryRunValidator, type Policy, policyOf } from '@kulkutie/validator';
import { mappingIn } from '../mapping/mapping';
import { nameOf } from './names';
import { printLines } from './print';
import { type Source, sourceOf, sourcesOf } from './sources';
import { labelOf, type NumberedVerdict, VerdictReport } from './verdict-report';

export interface CheckOptions {
  readonly sender: string;
  readonly mapping?: string;
  readonly strict?: boolean;
  readonly stations?: string;
  readonly elements?: string;
  readonly timetable?: string;
  readonly json?: boolean;
  readonly jsonVerdicts?: boolean;
  readonly quiet?: boolean;
}

/** Gives the exit code. */
export async function check(
  kind: InputKind,
  files: string[],
  options: CheckOptions,
  settings: Settings,
): Promise<number> {
  const sources = sourcesOf(files);
  const text = options.mapping === undefined ? undefined : await mappingIn(options.mapping);
  if (text === null) return 1;
  const access = settings.access === undefined ? undefined : { current: readAccessFile(settings.access) };
  const verdictsOn = dryRun(policyOf(settings, access));
  const sender = nameOf('--sender', options.sender);
  for (const known of ['stations', 'elements', 'timetable'] as const) {
    const file = options[known];
    if (file !== undefined) await load(verdictsOn, known, sourceOf(file));
  }

  const { json, jsonVerdicts, quiet, strict } = options;
  const report = new VerdictReport({
    json: jsonVerdicts,
    quiet,
    strict,
    to: json ? process.stderr : process.stdout,
  });
  for (const source of sources) {
    for await (const batch of verdictsOn(kind, source, sender, { mapping: { id: '', version: 0, text } })) {
      if (json) await printLines(batch.flatMap(({ data }) => (data ? JSON.stringify(data) : [])));
      await report.add(
        source,
        batch.map(({ verdict }) => verdict),
      );
    }
  }
  report.finish();
  return report.exitCode;
}

type VerdictsOn = (
  kind: InputKind,
  source: Source,
  sender: string,
  how: Parameters<typeof dryRunItems>[3],
) => AsyncGenerator<{ verdict: NumberedVerdict; data?: unknown }[]>;

/** Cuts the input just as `send` does. Nothing is logged, so only a duplicate has an ID: its original's label. */
function dryRun(policy: Policy): VerdictsOn {
  const validator = dryRunValidator(policy);
  const labels = new Map<string, string>();
  return async function* (kind, source, sender, how) {
    let index = 0;
    for await (const piece of splitInput(CATALOG[kind].formats, source.chunks())) {
      if (piece.fault) {
        yield [
          { verdict: { status: 'rejected', id: '', warnings: [], errors: [piece.fault], index: index++ } },
        ];
        continue;
      }
      const items: ReceivedItem[] = [];
      for await (const item of dryRunItems(kind, sender, piece.payload, how)) items.push(item);
      const results = await validator.validate(items);
      yield results.map(({ verdict, data }) => {
        if (verdict.status === 'accepted') labels.set(verdict.id, labelOf(source, index));
        const id = (verdict.status === 'duplicate' && labels.get(verdict.id)) || '';
        return { verdict: { ...verdict, id, index: index++ }, data };
      });
    }
  };
}

async function load(verdictsOn: VerdictsOn, kind: InputKind, source: Source): Promise<void> {
  for await (const batch of verdictsOn(kind, source, 'check', { by: 'platform' })) {
    for (const { verdict } of batch) {
      const [error] = verdict.errors;
      if (error)
        throw new UserError(`--${kind} ${labelOf(source, verdict.index)} is rejected: ${error.message}`);
    }
  }
}
