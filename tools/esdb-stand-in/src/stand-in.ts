import { promisify } from 'node:util';
import gossipService from '@eventstore/db-client/generated/gossip_grpc_pb.js';
import gossip, { type ClusterInfo } from '@eventstore/db-client/generated/gossip_pb.js';
import featuresService from '@eventstore/db-client/generated/serverfeatures_grpc_pb.js';
import features, { type SupportedMethods } from '@eventstore/db-client/generated/serverfeatures_pb.js';
import streamsService from '@eventstore/db-client/generated/streams_grpc_pb.js';
import streams, {
  type AppendReq,
  type AppendResp,
  type ReadReq,
  type ReadResp,
  type TombstoneReq,
  type TombstoneResp,
} from '@eventstore/db-client/generated/streams_pb.js';
import {
  type Metadata,
  type sendUnaryData,
  Server,
  ServerCredentials,
  type ServerReadableStream,
  type ServerUnaryCall,
  type ServerWritableStream,
  type StatusObject,
} from '@grpc/grpc-js';
import { answerAppend } from './append-call';
import { answerRead } from './read-call';
import {
  accessDenied,
  commitTimeout,
  noLeaderInfo,
  notLeader,
  streamDeleted,
  unauthenticated,
} from './refusals';
import { Store } from './store';

export interface StandInOptions {
  /** By default a free one. It listens on 127.0.0.1 alone. */
  readonly port?: number;
  /** Keeps the events across a restart or a kill. */
  readonly file?: string;
  readonly maxAppendSize?: number;
  /** PEM. As in the server, a password is asked for only with TLS. */
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer; readonly login: `${string}:${string}` };
  /** Joins that node's cluster as a follower. */
  readonly join?: EsdbStandIn;
}

interface Cluster {
  readonly store: Store;
  leader: EsdbStandIn;
}

/** Not EventStoreDB: the part of its gRPC protocol that Kulkutie uses, written from the server's source, with faults on demand. */
export class EsdbStandIn {
  port: number;
  /** Takes calls and never answers them, as a frozen server. */
  silent = false;
  /** Clients reach it and its peers do not. It knows of no leader, and its subscriptions stay open and bring nothing. */
  cutOff = false;
  /** This many appends are stored, and yet answered with a time-out. */
  answersToLose = 0;
  appendCalls = 0;
  mostAppendsAtOnce = 0;
  readonly cluster: Cluster;
  private appendsUnderWay = 0;
  private server = new Server();

  constructor(private readonly options: StandInOptions) {
    this.port = options.port ?? 0;
    this.cluster = options.join?.cluster ?? { store: new Store(options.file), leader: this };
  }

  get url(): string {
    return `esdb://127.0.0.1:${this.port}${this.options.tls ? '' : '?tls=false'}`;
  }

  /** After `stop`, it comes back on the same port with the same events. */
  async start(): Promise<void> {
    const server = (this.server = new Server({ 'grpc.max_receive_message_length': 16 * 1024 * 1024 }));
    server.addService(streamsService.StreamsService, {
      append: this.append.bind(this),
      read: this.read.bind(this),
      tombstone: this.tombstone.bind(this),
    });
    server.addService(gossipService.GossipService, { read: this.gossip.bind(this) });
    server.addService(featuresService.ServerFeaturesService, { getSupportedMethods: offerBatchAppend });
    const { tls } = this.options;
    const credentials = tls
      ? ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : ServerCredentials.createInsecure();
    this.port = await promisify(server.bindAsync.bind(server))(`127.0.0.1:${this.port}`, credentials);
  }

  /** Drops every connection at once. */
  stop(): void {
    this.server.forceShutdown();
  }

  becomeLeader(): void {
    this.cluster.leader = this;
  }

  private append(call: ServerReadableStream<AppendReq, AppendResp>, answer: sendUnaryData<AppendResp>): void {
    if (this.silent) return;
    this.appendCalls++;
    this.mostAppendsAtOnce = Math.max(this.mostAppendsAtOnce, ++this.appendsUnderWay);
    const requests: AppendReq[] = [];
    call.on('data', (request: AppendReq) => requests.push(request));
    call.on('end', () => {
      this.appendsUnderWay--;
      if (call.cancelled) return;
      const result =
        this.refusalOf(call.metadata) ??
        answerAppend(this.cluster.store, requests, this.options.maxAppendSize ?? 1024 * 1024);
      if ('code' in result) answer(result);
      else if (this.answersToLose === 0) answer(null, result);
      else {
        this.answersToLose--;
        answer(commitTimeout());
      }
    });
  }

  private read(call: ServerWritableStream<ReadReq, ReadResp>): void {
    if (this.silent) return;
    const stream = nameIn(call.request.getOptions()?.getStream());
    const refusal = this.refusalOf(call.metadata, stream);
    if (refusal) call.emit('error', refusal);
    else void answerRead(this.cluster.store, call, () => this.cutOff);
  }

  private tombstone(
    call: ServerUnaryCall<TombstoneReq, TombstoneResp>,
    answer: sendUnaryData<TombstoneResp>,
  ): void {
    if (this.silent) return;
    const stream = nameIn(call.request.getOptions());
    const refusal = this.refusalOf(call.metadata, stream);
    if (refusal) return answer(refusal);
    this.cluster.store.tombstone(stream);
    answer(null, new streams.TombstoneResp());
  }

  private gossip(_call: unknown, answer: sendUnaryData<ClusterInfo>): void {
    if (this.silent) return;
    const { leader } = this.cluster;
    const { LEADER, FOLLOWER, UNKNOWN } = gossip.MemberInfo.VNodeState;
    const stateOf = (node: EsdbStandIn): gossip.MemberInfo.VNodeState =>
      node.cutOff ? UNKNOWN : node === leader ? LEADER : FOLLOWER;
    const members = [...new Set(this.cutOff ? [this] : [this, leader])].map((node) =>
      new gossip.MemberInfo()
        .setState(stateOf(node))
        .setIsAlive(true)
        .setHttpEndPoint(new gossip.EndPoint().setAddress('127.0.0.1').setPort(node.port)),
    );
    answer(null, new gossip.ClusterInfo().setMembersList(members));
  }

  private refusalOf(metadata: Metadata, stream = ''): StatusObject | undefined {
    const login = this.options.tls?.login;
    const [authorization] = metadata.get('authorization');
    if (login && !authorization) return accessDenied();
    if (login && authorization !== `Basic ${Buffer.from(login).toString('base64')}`) return unauthenticated();
    const { leader } = this.cluster;
    if (this.cutOff || leader.cutOff) return noLeaderInfo();
    if (leader !== this && metadata.get('requires-leader')[0] === 'true') return notLeader(leader.port);
    return this.cluster.store.isTombstoned(stream) ? streamDeleted(stream) : undefined;
  }
}

function nameIn(options: Pick<TombstoneReq.Options, 'getStreamIdentifier'> | undefined): string {
  return Buffer.from(options?.getStreamIdentifier()?.getStreamName_asU8() ?? []).toString();
}

/** A real server offers BatchAppend. Here it is offered and not served, so tests fail if the adapter starts to use it. */
function offerBatchAppend(_call: unknown, answer: sendUnaryData<SupportedMethods>): void {
  const method = new features.SupportedMethod()
    .setServiceName('event_store.client.streams.streams')
    .setMethodName('batchappend');
  answer(null, new features.SupportedMethods().setMethodsList([method]));
}

export async function startEsdbStandIn(options: StandInOptions = {}): Promise<EsdbStandIn> {
  const standIn = new EsdbStandIn(options);
  await standIn.start();
  return standIn;
}
