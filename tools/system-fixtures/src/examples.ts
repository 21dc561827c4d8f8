import { readFileSync } from 'node:fs';
import { packageFile } from '@kulkutie/settings';
import { type TestPlatform, waitFor } from '@kulkutie/testing';

export const example = (name: string): string => readFileSync(packageFile('examples', name), 'utf8');

/** A later route that takes the example's train to another track at Pasila. */
export function routeToTrack(route: string, track: string, messageId: number): object {
  const message = JSON.parse(route);
  message.routeEnd.stationInformation.commercialTrackId = track;
  return { ...message, messageId, timeStamp: '2026-03-02T06:26:00Z' };
}

export async function statusOf(
  platform: TestPlatform,
  kind: string,
  payload: string | object,
): Promise<string> {
  return (await platform.send(kind, payload)).map(({ status }) => status).join();
}

/** Exports once routing has recorded the delivery of the newest event that it delivers. */
export function exportWhenRecorded(platform: TestPlatform, lastDelivered: string): Promise<string> {
  return waitFor(
    async () => {
      const { stdout } = await platform.cli(['export']);
      const records = stdout.split('\n').filter((line) => line.startsWith('{"stream":"deliveries"'));
      return records.some((line) => line.includes(lastDelivered)) && stdout;
    },
    { what: 'a record of the deliveries' },
  );
}
