import { hostname, userInfo } from 'node:os';

/** Who runs this command, as `user@host`. It is the machine's word, and the platform cannot check it. */
export function currentAuthor(): string {
  return `${process.env.SUDO_USER || userName()}@${hostname()}`.replace(/\p{Cc}/gu, '');
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return `uid ${process.getuid?.()}`;
  }
}
