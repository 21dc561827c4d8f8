import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '@kulkutie/errors';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';

const run = promisify(execFile);

/** ext4's own switch for crash tests: EXT4_IOC_SHUTDOWN with EXT4_GOING_FLAGS_NOLOGFLUSH. Node has no ioctl. */
const SHUT_DOWN =
  'open(my $fs, "<", $ARGV[0]) or die $!; ioctl($fs, 0x8004587D, my $how = pack("L", 2)) or die $!';
/** Without these, ext4 would by itself save much of what a program forgot to sync. */
const MOUNT_OPTIONS = 'loop,noauto_da_alloc,commit=600';

/** A file system in an image of its own, at a folder. A kill leaves unsynced writes in the page cache; this can drop them. */
export class Disk {
  private constructor(readonly folder: string) {}

  static async at(folder: string): Promise<Disk> {
    const disk = new Disk(folder);
    mkdirSync(folder);
    const lazily = 'lazy_itable_init=1,lazy_journal_init=1';
    await run('mkfs.ext4', ['-q', '-N', '50000', '-E', lazily, disk.image, '16G']);
    await disk.mount();
    return disk;
  }

  private get image(): string {
    return `${this.folder}.ext4`;
  }

  async sync(): Promise<void> {
    await run('sync', ['--file-system', this.folder]);
  }

  /** Comes back with only what was synced. Every process that has a file open on it must have been killed. */
  async losePower(): Promise<void> {
    // Were the image not mounted, the switch would reach the file system that the folder is on.
    await run('mountpoint', ['--quiet', this.folder]);
    await run('perl', ['-e', SHUT_DOWN, this.folder]);
    await waitFor(() => run('umount', [this.folder]), { what: `${this.folder} to be let go of` });
    await this.mount();
  }

  /** Synchronous, so that it can be done at exit. The image stays, and its loop device is freed. */
  unmount(): void {
    spawnSync('umount', ['--lazy', this.folder]);
  }

  private async mount(): Promise<void> {
    await run('mount', ['-o', MOUNT_OPTIONS, this.image, this.folder]);
  }
}

/** Tries a power cut, which must keep a synced write and drop another. Gives the reason if it cannot be had. */
export async function whyNoPowerCuts(): Promise<string | undefined> {
  if (process.getuid?.() !== 0) return 'mounting a disk image needs root';
  const folder = tempFolder();
  let disk: Disk | undefined;
  try {
    disk = await Disk.at(join(folder, 'disk'));
    const file = join(disk.folder, 'file');
    writeFileSync(file, 'synced', { flush: true });
    writeFileSync(file, ' and not', { flag: 'a' });
    await disk.losePower();
    const left = existsSync(file) ? readFileSync(file, 'utf8') : '';
    return left === 'synced' ? undefined : `a trial cut left "${left}" of "synced and not"`;
  } catch (error) {
    return messageOf(error).trim();
  } finally {
    disk?.unmount();
    removeFolder(folder);
  }
}
