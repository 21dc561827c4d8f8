import type { DiskSpace, ServiceReport } from '@kulkutie/contracts';
import type { Problem } from './platform-status';

/** Replicas on one machine tell of the same disks. */
export function disksIn(reports: readonly ServiceReport[]): DiskSpace[] {
  const all = reports.flatMap(({ disks = [] }) => disks);
  return [...new Map(all.map((disk) => [`${disk.folder} ${disk.host}`, disk])).values()];
}

/** By both measures, as a tenth of a large disk lasts for months, and a small disk never has many gigabytes. */
function lowOnSpace(reports: readonly ServiceReport[], share: number, bytes: number): string[] {
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  return disksIn(reports)
    .filter(({ freeBytes, sizeBytes }) => freeBytes < Math.min(sizeBytes * share, bytes))
    .map(
      ({ host, folder, freeBytes, sizeBytes }) =>
        `the disk of the ${folder} folder on ${host} has ${gigabytes(freeBytes)} free of ${gigabytes(sizeBytes)}`,
    );
}

export function diskProblems(reports: readonly ServiceReport[]): Problem[] {
  return lowOnSpace(reports, 0.1, 2e9).map((text) => ({
    cause: 'disk',
    text: `${text}, and is nearly full`,
  }));
}

export function diskNotes(reports: readonly ServiceReport[]): string[] {
  return lowOnSpace(reports, 0.2, 20e9);
}
