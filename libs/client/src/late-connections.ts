import type { NatsConnection } from '@nats-io/transport-node';

/** Those for which `connect` had to wait. The rest of the platform is then likely to be starting too. */
export const lateConnections = new WeakSet<NatsConnection>();
