import { execFile } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { addDays, helsinkiDay } from '@kulkutie/basics';
import { packageFile, type Settings } from '@kulkutie/settings';
import { Health } from './health';
import type { Logger } from './logger';
import { pause } from './retrying';
import { LOGGER, SETTINGS } from './service';
import { Term } from './term';

const LOOK_MILLIS = 60_000;
const RETRY_MILLIS = 15 * 60_000;

/** The commands that the settings ask for, in order. Each is safe to kill and to repeat. */
function choresOf({ archive = '', archiveAfterDays, eraseAfterDays }: Settings, today: string): string[][] {
  const chores = [
    eraseAfterDays && [
      'erase',
      'before',
      addDays(today, -eraseAfterDays),
      '--reason',
      `older than ${eraseAfterDays} days`,
    ],
    archiveAfterDays && ['archive', archive, '--before', addDays(today, -archiveAfterDays)],
  ];
  return chores.filter((chore) => Array.isArray(chore));
}

/** Runs them as a term begins, and after each midnight in Helsinki. In processes of their own, they hold up no message. */
@Injectable()
export class Chores implements OnModuleInit {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
  ) {}

  onModuleInit(): void {
    this.runDaily().catch((error: unknown) => this.term.end(error));
  }

  private async runDaily(): Promise<void> {
    for (let doneOn, { signal } = this.term; !signal.aborted;) {
      const today = helsinkiDay(Date.now());
      const problems: (string | undefined)[] = [];
      for (const chore of doneOn === today ? [] : choresOf(this.settings, today)) {
        const problem = await this.run(chore);
        if (signal.aborted) break;
        this.health.setProblem(`chore:${chore[0]}`, problem);
        problems.push(problem);
      }
      if (!problems.some(Boolean)) doneOn = today;
      await pause(doneOn === today ? LOOK_MILLIS : RETRY_MILLIS, signal);
    }
    // A replica that stands by must not stay red for a chore that another has done since.
    for (const [name] of choresOf(this.settings, helsinkiDay(0))) this.health.setProblem(`chore:${name}`);
  }

  /** Gives the problem, if it fails. The child finds the settings in the environment, as this process did. */
  private run(chore: string[]): Promise<string | undefined> {
    return new Promise((resolve) => {
      // A variable would let anybody act under the chore's name, with no sign-in.
      const mark = '--import=data:text/javascript,globalThis.isDailyChore=true';
      const args = [mark, packageFile('dist', 'cli.js'), ...chore];
      const child = execFile(
        process.execPath,
        args,
        { signal: this.term.signal },
        (error, stdout, stderr) => {
          if (!error) this.logger.info({ chore: chore[0] }, stdout.trim());
          const cause =
            /^(?:kulkutie|\w*Error): (.*)/m.exec(stderr)?.[1] ??
            `it ended with ${error?.signal ?? error?.code}`;
          resolve(error ? `the daily ${chore[0]} failed: ${cause}` : undefined);
        },
      );
      if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
    });
  }
}
