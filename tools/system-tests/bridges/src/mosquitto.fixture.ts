import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import mqttPacket from 'mqtt-packet';
import { cachedDebianPackage, cacheFolder, freePort } from '@kulkutie/nats-server';
import { waitFor } from '@kulkutie/testing';

export const RECEIVE_MAXIMUM = 10;

/** This machine's Mosquitto, or the distribution's, fetched with no root. With neither it says so, and in CI it throws. */
export async function findMosquitto() {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const installed = folders.map((folder) => join(folder, 'mosquitto')).find(existsSync);
  if (installed) return { program: installed };
  try {
    const { root, env } = await cachedDebianPackage('mosquitto', cacheFolder());
    return { program: join(root, 'usr/sbin/mosquitto'), env };
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(
      `Skipping the tests on Mosquitto, which was not found and could not be fetched: ${error.message}`,
    );
    return undefined;
  }
}

/** It keeps nothing on disk, so a kill takes its retained messages. Everyone may use `rail/#` alone. */
export async function newMosquitto({ program, env }, folder) {
  const port = await freePort();
  const [config, acl] = [join(folder, 'mosquitto.conf'), join(folder, 'acl')];
  writeFileSync(acl, 'topic readwrite rail/#\n', { mode: 0o600 });
  writeFileSync(
    config,
    `listener ${port} 127.0.0.1\nallow_anonymous true\nacl_file ${acl}\nset_tcp_nodelay true\nmax_inflight_messages ${RECEIVE_MAXIMUM}\nuser ${userInfo().username}\n`,
  );
  let child;
  return {
    url: `mqtt://127.0.0.1:${port}`,
    async start() {
      child = spawn(program, ['-c', config], { env: { ...process.env, ...env } });
      let said = '';
      child.stderr.on('data', (text) => (said += text));
      await waitFor(() => / running/.test(said), { what: 'Mosquitto to run' });
    },
    async kill() {
      if (child?.kill('SIGKILL')) await once(child, 'exit');
    },
  };
}

/** Mosquitto names a Receive Maximum but lets a client pass it. This door to it counts what is unacknowledged. */
export async function countInFlight(brokerUrl) {
  const server = createServer((client) => {
    const broker = connect(Number(new URL(brokerUrl).port), '127.0.0.1');
    let inFlight = 0;
    for (const [from, to, command, change] of [
      [client, broker, 'publish', 1],
      [broker, client, 'puback', -1],
    ]) {
      const parser = mqttPacket.parser({ protocolVersion: 5 });
      parser.on(
        'packet',
        ({ cmd }) => cmd === command && (door.most = Math.max(door.most, (inFlight += change))),
      );
      from.on('data', (bytes) => parser.parse(bytes)).on('error', () => to.destroy());
      from.setNoDelay().pipe(to);
    }
  }).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const door = { url: `mqtt://127.0.0.1:${server.address().port}`, most: 0 };
  return door;
}
