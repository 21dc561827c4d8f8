import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import { isLoopback, readTextFile, type Settings } from '@kulkutie/settings';
import type { Access } from './access';
import { checkAccess } from './parse-access';
import { signOnOf } from './provider';

const RECHECK_MILLIS = 1000;

export function readAccessFile(file: string): Access {
  try {
    return checkAccess(JSON.parse(readTextFile(file)));
  } catch (error) {
    const hint = codeOf(error) === 'ENOENT' ? '; make one with `kulkutie access init`' : '';
    // JSON.parse quotes the text, and a key or token file may have been named by mistake.
    const cause =
      error instanceof SyntaxError
        ? `it is not JSON${/ at position \d+/.exec(error.message) ?? ''}`
        : messageOf(error);
    throw new UserError(`the access file ${file} cannot be used: ${cause}${hint}`);
  }
}

/** The access file as it is now, so that a removed token stops working with no restart. */
export class AccessFile {
  private access: Access;
  private readAt = performance.now();
  private problem: string | undefined;

  /** @param onProblem Told once when the file has turned faulty. Its last good content then stays in force. */
  constructor(
    private readonly file: string,
    private readonly onProblem: (problem: string) => void,
  ) {
    this.access = readAccessFile(file);
  }

  /** Cheap to ask for often. */
  get current(): Access {
    if (performance.now() - this.readAt < RECHECK_MILLIS) return this.access;
    this.readAt = performance.now();
    try {
      this.access = readAccessFile(this.file);
      this.problem = undefined;
    } catch (error) {
      if (this.problem !== messageOf(error))
        this.onProblem(`${messageOf(error)}; the earlier content stays in force`);
      this.problem = messageOf(error);
    }
    return this.access;
  }
}

/** Undefined when access control is off. */
export function openAccess(settings: Settings, onProblem: (problem: string) => void): AccessFile | undefined {
  return settings.access === undefined ? undefined : new AccessFile(settings.access, onProblem);
}

export function requireAccessBeyondLoopback(settings: Settings): void {
  const { host, access } = settings;
  signOnOf(settings);
  if (access !== undefined || isLoopback(host)) return;
  throw new UserError(
    `--host ${host} would let anyone on the network send and read; run \`kulkutie access init\` and give ` +
      '--access (KULKUTIE_ACCESS), or listen on 127.0.0.1',
  );
}
