import type { InputKind } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { splitInput } from '@kulkutie/formats';
import { decodePayload, passengerListsOf } from '@kulkutie/kinds';
import type { Settings } from '@kulkutie/settings';
import { DryRun, type Judged } from './dry-run';
import { nameOf } from './names';
import { printLines } from './print';
import { type Source, sourceOf, sourcesOf } from './sources';
import { labelOf, VerdictReport } from './verdict-report';

export interface CheckOptions {
  readonly sender: string;
  readonly stations?: string;
  readonly elements?: string;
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
  const { clientSystems, digitrafficSenders } = settings;
  const run = new DryRun({
    sender: nameOf('--sender', options.sender),
    clientSystems,
    digitrafficSenders,
    passengerLists: passengerListsOf(settings),
  });
  for (const register of ['stations', 'elements'] as const) {
    const file = options[register];
    if (file !== undefined) await loadRegister(run, register, sourceOf(file));
  }

  const { json, jsonVerdicts, quiet } = options;
  const report = new VerdictReport({ json: jsonVerdicts, quiet, to: json ? process.stderr : process.stdout });
  for (const source of sources) {
    for await (const batch of judgeSource(run, kind, source)) {
      if (json)
        await printLines(batch.flatMap(({ message }) => (message ? JSON.stringify(message.data) : [])));
      await report.add(
        source,
        batch.map(({ verdict, index }) => ({ ...verdict, index })),
      );
    }
  }
  report.finish();
  return report.exitCode;
}

/** Cuts the input just as `send` does, so that the verdicts are the same. */
async function* judgeSource(
  run: DryRun,
  kind: InputKind,
  source: Source,
): AsyncGenerator<(Judged & { index: number })[]> {
  let count = 0;
  for await (const piece of splitInput(kind, source.chunks())) {
    const items = piece.fault
      ? [{ bytes: new Uint8Array(), format: '', faults: [piece.fault] }]
      : decodePayload(kind, piece.payload);
    yield items.map((item) => ({ ...run.judge(kind, item, labelOf(source, count)), index: count++ }));
  }
}

async function loadRegister(run: DryRun, kind: InputKind, source: Source): Promise<void> {
  for await (const batch of judgeSource(run, kind, source)) {
    for (const { verdict, index } of batch) {
      const [error] = verdict.errors;
      if (error) throw new UserError(`--${kind} ${labelOf(source, index)} is rejected: ${error.message}`);
    }
  }
}
