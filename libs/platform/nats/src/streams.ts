import {
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { jetStreams, subjects } from '@kulkutie/contracts';
import type { Settings } from '@kulkutie/settings';

/** The part of a stream's configuration that the settings decide. */
export type StreamPlan = Pick<StreamConfig, 'name' | 'subjects' | 'num_replicas'> & Partial<StreamConfig>;

const MEGABYTE = 1024 * 1024;

export function retentionMillis(settings: Settings): number {
  return settings.retentionHours * 3_600_000;
}

/** A queue holds what is not yet logged, so when it is full it refuses more, and nothing in it expires. */
function queue(settings: Settings, sender: string): StreamPlan {
  return {
    name: jetStreams.in(sender),
    subjects: [subjects.in('*', sender), subjects.inBy('*', '*', sender)],
    num_replicas: settings.replicas,
    discard: DiscardPolicy.New,
    max_bytes: settings.inputMegabytes * MEGABYTE,
    duplicate_window: nanos(settings.duplicateWindowSeconds * 1000),
  };
}

function output(settings: Settings, name: string, subject: string): StreamPlan {
  return {
    name,
    subjects: [subject],
    num_replicas: settings.replicas,
    max_age: nanos(retentionMillis(settings)),
    allow_atomic: true,
  };
}

export const streamPlans = {
  in: queue,
  rejected: (settings: Settings): StreamPlan => output(settings, jetStreams.rejected, subjects.rejected('>')),
  out: (settings: Settings, destination: string): StreamPlan =>
    output(settings, jetStreams.out(destination), `kulkutie.out.${destination}.>`),
  replay: (settings: Settings, destination: string): StreamPlan =>
    output(settings, jetStreams.replay(destination), `kulkutie.replay.${destination}.>`),
};

/** For `catch`. */
export function unlessNoStream(error: unknown): undefined {
  if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) return undefined;
  throw error;
}

/** Creates the stream if it is missing. */
export async function ensureStream(jsm: JetStreamManager, plan: StreamPlan): Promise<StreamInfo> {
  return (await jsm.streams.info(plan.name).catch(unlessNoStream)) ?? jsm.streams.add(plan);
}

/** Also brings the stream in line with the settings. One service does this for each stream, so none fight. */
export async function maintainStream(jsm: JetStreamManager, wanted: StreamPlan): Promise<StreamInfo> {
  const info = await ensureStream(jsm, wanted);
  // The server would drop a queue's oldest messages to fit a lower limit. Half leaves room for those on their way.
  const tooFull =
    wanted.max_bytes && wanted.max_bytes < info.config.max_bytes && info.state.bytes > wanted.max_bytes / 2;
  const plan = tooFull ? { ...wanted, max_bytes: info.config.max_bytes } : wanted;
  const keys = ['num_replicas', 'max_age', 'max_bytes', 'duplicate_window', 'allow_atomic'] as const;
  const outdated = keys.some((key) => plan[key] !== undefined && plan[key] !== info.config[key]);
  const isClosed = String(plan.subjects) !== String(info.config.subjects);
  return outdated || isClosed ? jsm.streams.update(plan.name, plan) : info;
}
