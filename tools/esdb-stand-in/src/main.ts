import { Command } from 'commander';
import { startEsdbStandIn } from './stand-in';

const { port, file } = new Command('esdb-stand-in')
  .description("A stand-in for EventStoreDB's gRPC interface, for tests. Prints `ready URL` once it listens.")
  .option('--port <port>', 'port on 127.0.0.1; 0 takes a free one', '0')
  .option('--file <file>', 'keeps the events across a restart or a kill')
  .parse()
  .opts<{ port: string; file?: string }>();

const standIn = await startEsdbStandIn({ port: Number(port), file });
console.log(`ready ${standIn.url}`);
