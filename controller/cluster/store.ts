import { setTimeout as sleep } from 'node:timers/promises';
import type { Etcd3, IRequestOp } from 'etcd3';

const PREFIX = 'ibctl/';
const FENCE = 'leader';
const RETRY_MS = 50;
const CALL_TIMEOUT_MS = 2000;
/** gRPC's codes for a request that is wrong or too large, and a store that is full or damaged. etcd3 keeps only their text. */
const PERMANENT =
  /^\d+ (INVALID_ARGUMENT|OUT_OF_RANGE|UNIMPLEMENTED|DATA_LOSS|PERMISSION_DENIED|UNAUTHENTICATED):|space exceeded|larger than max/;

/** A later leader has taken over the store. */
export class Deposed extends Error {}

interface Fence {
  readonly name: string;
  readonly term: number;
}

export interface Snapshot {
  readonly entries: ReadonlyMap<string, string>;
  readonly lastLeader: Fence | undefined;
}

export const callOptions = () => ({ deadline: Date.now() + CALL_TIMEOUT_MS });
const fullKey = (key: string) => Buffer.from(PREFIX + key);

/** A linearizable read, so it succeeds only with a majority. */
export async function readSnapshot(client: Etcd3): Promise<Snapshot> {
  const all = await client.getAll().prefix(PREFIX).options(callOptions()).strings();
  const entries = new Map(Object.entries(all).map(([key, value]) => [key.slice(PREFIX.length), value]));
  const fence = entries.get(FENCE);
  return { entries, lastLeader: fence === undefined ? undefined : JSON.parse(fence) };
}

/** The leader's handle on etcd. Every write is conditional on the fence still naming its term. */
export class Store {
  private queued = new Map<string, string | undefined>();
  private next: Promise<void> | undefined;
  private last: Promise<void> = Promise.resolve();

  private constructor(
    private readonly client: Etcd3,
    private readonly fence: string,
    private readonly entries: Map<string, string>,
    private readonly signal: AbortSignal,
  ) {}

  /** Fences off earlier leaders, then reads what they left. */
  static async claim(client: Etcd3, seen: Snapshot, mine: Fence, signal: AbortSignal): Promise<Store> {
    if (seen.lastLeader && seen.lastLeader.term > mine.term) throw new Deposed('a later term holds the store');
    const fence = JSON.stringify(mine);
    const before = seen.entries.get(FENCE);
    const unchanged =
      before === undefined
        ? client.if(PREFIX + FENCE, 'Version', '==', 0)
        : client.if(PREFIX + FENCE, 'Value', '==', before);
    const { succeeded } = await unchanged
      .then(client.put(PREFIX + FENCE).value(fence))
      .options(callOptions())
      .commit();
    if (!succeeded) throw new Deposed('another replica claimed the store');
    return new Store(client, fence, new Map((await readSnapshot(client)).entries), signal);
  }

  /** The values under `folder/`, by the rest of their key. */
  read<Value>(folder: string): Map<string, Value> {
    const inside = [...this.entries].filter(([key]) => key.startsWith(`${folder}/`));
    return new Map(inside.map(([key, json]) => [key.slice(folder.length + 1), JSON.parse(json)]));
  }

  /** Makes `folder/` hold exactly these values. Resolves when a majority has them; only what differs is sent. */
  replace(folder: string, values: ReadonlyMap<string, unknown>): Promise<void> {
    for (const key of this.entries.keys()) {
      if (key.startsWith(`${folder}/`) && !values.has(key.slice(folder.length + 1))) this.stage(key, undefined);
    }
    for (const [key, value] of values) this.stage(`${folder}/${key}`, JSON.stringify(value));
    return this.commit();
  }

  put(folder: string, key: string, value: unknown): Promise<void> {
    this.stage(`${folder}/${key}`, JSON.stringify(value));
    return this.commit();
  }

  private stage(key: string, json: string | undefined): void {
    if (this.entries.get(key) === json) return;
    if (json === undefined) this.entries.delete(key);
    else this.entries.set(key, json);
    this.queued.set(key, json);
  }

  /** Writes that arrive while one transaction is under way share the next. */
  private commit(): Promise<void> {
    if (this.queued.size > 0 && !this.next) {
      this.next = this.last.then(() => {
        const changes = this.queued;
        this.queued = new Map();
        this.next = undefined;
        return this.transact(changes);
      });
      this.last = this.next;
    }
    return this.last;
  }

  private async transact(changes: ReadonlyMap<string, string | undefined>): Promise<void> {
    const success = [...changes].map(
      ([key, json]): IRequestOp =>
        json === undefined
          ? { request_delete_range: { key: fullKey(key) } }
          : { request_put: { key: fullKey(key), value: Buffer.from(json) } },
    );
    const compare = [
      { key: fullKey(FENCE), target: 'Value', result: 'Equal', value: Buffer.from(this.fence) } as const,
    ];
    while (!this.signal.aborted) {
      // A transaction that timed out may or may not have happened; repeating it gives the same store either way.
      const reply = await this.client.kv.txn({ compare, success }, callOptions()).catch((error: Error) => {
        if (PERMANENT.test(error.message)) throw new Error(`etcd refuses a write for good: ${error.message}`);
        return sleep(RETRY_MS);
      });
      if (reply?.succeeded) return;
      if (reply) break;
    }
    throw new Deposed('the store is no longer this leader’s');
  }
}
