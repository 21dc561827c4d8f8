import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { findNatsServer, freePort, startNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';

export interface TestNatsNode {
  /** In a cluster, the name by which JetStream tells of leaders. */
  readonly name: string;
  readonly url: string;
  readonly pid: number;
  /** Holds its configuration and its store. */
  readonly folder: string;
  /** SIGKILL, unless told otherwise. Its store stays. */
  kill(signal?: NodeJS.Signals): Promise<void>;
  /** Starts it again, on the same port and store. */
  start(): Promise<void>;
}

export interface TestNats {
  /** Every node's URL, separated by commas, as `KULKUTIE_NATS_URL` takes them. */
  readonly url: string;
  readonly nodes: readonly [TestNatsNode, ...TestNatsNode[]];
  stop(): Promise<void>;
}

export interface NatsOptions {
  /** 3 gives a cluster. */
  readonly nodes?: number;
  /** More nats-server configuration. */
  readonly config?: string;
}

const HOST = '127.0.0.1';

async function startNode(name: string, url: string, program: string, config: string): Promise<TestNatsNode> {
  let child: ChildProcess;
  const node: TestNatsNode = {
    name,
    url,
    folder: dirname(config),
    get pid() {
      return child.pid ?? NaN;
    },
    async start() {
      const server = startNatsServer(program, config);
      child = server.child;
      await server.ready;
    },
    async kill(signal = 'SIGKILL') {
      if (child.kill(signal)) await once(child, 'exit');
    },
  };
  await node.start();
  return node;
}

/** A cluster takes streams only once it has a leader who has heard from every node. */
async function untilClusterWorks(servers: string[]): Promise<void> {
  const nc = await connect({ servers });
  try {
    const { streams } = await jetstreamManager(nc, { checkAPI: false, timeout: 1000 });
    await waitFor(() => streams.add({ name: 'PROBE', num_replicas: servers.length }), { what: 'a cluster' });
    await waitFor(
      async () =>
        (await streams.delete('PROBE').catch(() => false)) || !(await streams.names().next()).length,
    );
  } finally {
    await nc.close();
  }
}

/** A real nats-server with JetStream and no streams, on a free port and in a temporary folder. */
export async function startNats({ nodes: count = 1, config: more }: NatsOptions = {}): Promise<TestNats> {
  const { path } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
  const root = tempFolder();
  const routePorts = await Promise.all(Array.from({ length: count }, () => freePort()));
  const routes = routePorts.map((port) => `nats://${HOST}:${port}`);
  const nodes = await Promise.all(
    routePorts.map(async (routePort, index) => {
      const name = `node-${index + 1}`;
      const port = await freePort();
      const cluster = count > 1 ? { node: name, port: routePort, routes } : undefined;
      const config = writeNatsConfig({ folder: join(root, name), host: HOST, port, cluster, more });
      return startNode(name, `nats://${HOST}:${port}`, path, config);
    }),
  );
  const urls = nodes.map((node) => node.url);
  if (count > 1) await untilClusterWorks(urls);
  return {
    url: urls.join(','),
    nodes: nodes as [TestNatsNode, ...TestNatsNode[]],
    async stop() {
      await Promise.all(nodes.map((node) => node.kill()));
      removeFolder(root);
    },
  };
}
