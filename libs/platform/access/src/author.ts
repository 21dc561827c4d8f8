import { hostname, userInfo } from 'node:os';

/** Who runs this command, as `user@host`. It is the machine's word, and the platform cannot check it. */
export function currentAuthor(): string {
  // Anyone can set the variable, and only under root has sudo done so.
  const sudoer = process.getuid?.() === 0 && process.env.SUDO_USER;
  return `${sudoer || userName()}@${hostname()}`.replace(/\p{Cc}/gu, '');
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return `uid ${process.getuid?.()}`;
  }
}
