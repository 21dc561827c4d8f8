import { hash } from 'node:crypto';
import type { NatsConnection } from '@nats-io/transport-node';
import { boardSubjects, jetStreams, subjects } from '@kulkutie/contracts';
import { type Access, proofsOf } from './access';
import { consumersOfAdapter, consumersOfSubscriber, type DurableConsumer } from './durable-consumers';

/** Holds the streams, with access control or without, so that turning it on keeps them. */
const PLATFORM = 'KULKUTIE';

/**
 * An adapter or subscriber. Each has an account of its own, because permissions alone do not cover reply
 * subjects: in a shared account, a request could have its answer written to any subject.
 */
interface Guest {
  readonly account: string;
  readonly publicKeys: readonly string[];
  /** A subject that it may publish `to`, and that arrives `as` one which tells who did. */
  readonly signed: { readonly to: string; readonly as: string };
  /** Other subjects that it may publish to. */
  readonly services: readonly string[];
  /** Subjects that it may subscribe to. */
  readonly streams: readonly string[];
}

function consumerServices(consumers: readonly DurableConsumer[]): string[] {
  return [
    '$JS.API.INFO',
    ...consumers.flatMap(({ stream, name }) => [
      `$JS.API.CONSUMER.INFO.${stream}.${name}`,
      `$JS.API.CONSUMER.MSG.NEXT.${stream}.${name}`,
      // The newer form has a domain and an account's hash first. Each has its length, so that neither fits the other.
      `$JS.ACK.${stream}.${name}.*.*.*.*.*`,
      `$JS.ACK.*.*.${stream}.${name}.*.*.*.*.>`,
    ]),
  ];
}

function guestsOf({ adapters, subscribers }: Access): Guest[] {
  return [
    ...adapters.map((adapter) => ({
      account: `ADAPTER_${adapter.name}`,
      publicKeys: proofsOf(adapter.publicKey, adapter.previous),
      signed: { to: subjects.in('*', adapter.name), as: subjects.inBy('adapter', '*', adapter.name) },
      services: consumerServices(consumersOfAdapter(adapter)),
      streams: [subjects.verdict(adapter.name), subjects.rejected(adapter.name)],
    })),
    ...subscribers.map((subscriber) => ({
      account: `SUBSCRIBER_${subscriber.name}`,
      publicKeys: proofsOf(subscriber.publicKey, subscriber.previous),
      signed: {
        to: subjects.state(subscriber.destination),
        as: subjects.state(`${subscriber.destination}.${subscriber.name}`),
      },
      services: [
        ...consumerServices(consumersOfSubscriber(subscriber)),
        // Only the stream can tell that events have expired unread.
        `$JS.API.STREAM.INFO.${jetStreams.out(subscriber.destination)}`,
        boardSubjects.get('*'),
        boardSubjects.keep,
      ],
      streams: [
        `kulkutie.out.${subscriber.destination}.>`,
        `kulkutie.replay.${subscriber.destination}.>`,
        boardSubjects.news('*'),
        boardSubjects.started,
      ],
    })),
  ];
}

function guestAccount({ publicKeys, signed, services, streams }: Guest): object {
  const allow = [signed.to, ...services];
  const permissions = { publish: { allow }, subscribe: { allow: [...streams, '_INBOX.>'] } };
  return {
    users: publicKeys.map((nkey) => ({ nkey, permissions })),
    imports: [
      { service: { account: PLATFORM, subject: signed.as }, to: signed.to },
      ...services.map((subject) => ({ service: { account: PLATFORM, subject } })),
      ...streams.map((subject) => ({ stream: { account: PLATFORM, subject } })),
    ],
  };
}

/** A subject that names these very accounts. It is denied to the platform, as a client can ask for its own permissions. */
function stampOf(access: Access): string {
  const keys = proofsOf(access.platformKey, access.previousPlatformKey);
  return `kulkutie.accounts.${hash('sha256', JSON.stringify([keys, guestsOf(access)])).slice(0, 16)}`;
}

/** A note, unless the server that `nats` is connected to has the accounts that follow from `access`. */
export async function staleAccountsNotes(nats: NatsConnection, access: Access): Promise<string[]> {
  const answer = await nats.request('$SYS.REQ.USER.INFO').catch(() => undefined);
  if (answer?.string().includes(stampOf(access))) return [];
  return [
    'NATS does not have the keys of the access file, so one that was removed may still work; ' +
      'run `kulkutie access write`, and restart nats-server with nats-accounts.conf',
  ];
}

function platformAccount(access: Access, guests: readonly Guest[]): object {
  const permissions = { subscribe: { deny: [stampOf(access)] } };
  const exportsOf = (kind: 'services' | 'streams'): [string, string[]][] =>
    [...new Set(guests.flatMap((guest) => guest[kind]))].map((subject) => [
      subject,
      guests.filter((guest) => guest[kind].includes(subject)).map((guest) => guest.account),
    ]);
  return {
    jetstream: 'enabled',
    users: proofsOf(access.platformKey, access.previousPlatformKey).map((nkey) => ({ nkey, permissions })),
    mappings: { [subjects.in('*', '*')]: subjects.inBy('platform', '{{wildcard(1)}}', '{{wildcard(2)}}') },
    exports: [
      ...guests.map(({ signed, account }) => ({ service: signed.as, accounts: [account] })),
      ...exportsOf('services').map(([service, accounts]) => ({
        service,
        accounts,
        // A pull is answered many times.
        ...(service.includes('.MSG.NEXT.') && { response_type: 'stream' }),
      })),
      ...exportsOf('streams').map(([stream, accounts]) => ({ stream, accounts })),
    ],
  };
}

/** The part of a nats-server configuration that says who may do what. With no access file, anyone may do all. */
export function natsAccounts(access: Access | undefined): string {
  if (access === undefined) {
    return `accounts { ${PLATFORM} { jetstream: enabled, users: [{ user: local }] } }\nno_auth_user: local\n`;
  }
  const guests = guestsOf(access);
  const accounts = {
    [PLATFORM]: platformAccount(access, guests),
    ...Object.fromEntries(guests.map((guest) => [guest.account, guestAccount(guest)])),
  };
  return `# Written by \`kulkutie access\`. Changes made here are lost.\naccounts: ${JSON.stringify(accounts, undefined, 2)}\n`;
}
