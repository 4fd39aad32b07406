import { setTimeout as sleep } from 'node:timers/promises';
import type { Etcd3 } from 'etcd3';
import type { Replica } from '../../protocols/controller-config.js';
import { type EtcdMember, peerUrl } from './etcd-member.js';
import { callOptions } from './store.js';

const POLL_MS = 250;

export interface Standing {
  /** Null while this member is not part of a majority. */
  readonly leader: string | null;
  readonly term: number;
}

/** Raft's leadership as this replica's member sees it. */
export class Election {
  /** Called soon after any leader has written to the store. */
  onWrite: () => void = () => {};
  private revision: string | undefined;

  private constructor(
    readonly client: Etcd3,
    private readonly member: EtcdMember,
    private readonly namesById: ReadonlyMap<string, string>,
  ) {}

  static async join(member: EtcdMember, replicas: readonly Replica[]): Promise<Election> {
    const client = await member.client;
    const { members } = await client.cluster.memberList({});
    const names = members.flatMap(({ ID, peerURLs }) =>
      replicas.filter(({ ip }) => peerURLs.includes(peerUrl(ip))).map(({ name }) => [ID, name] as const),
    );
    return new Election(client, member, new Map(names));
  }

  /** Yields the standing now, and again each time that it changes. */
  async *changes(): AsyncGenerator<Standing> {
    let last: Standing | undefined;
    for (;;) {
      const news = new Promise<void>((resolve) => {
        // etcd logs a change a moment before its status shows it.
        this.member.onLeaderNews = () => setTimeout(resolve, 3);
      });
      const status = await this.status(last).catch(() => undefined);
      if (status && status.header.revision !== this.revision) {
        this.revision = status.header.revision;
        this.onWrite();
      }
      const standing = status && { leader: this.namesById.get(status.leader) ?? null, term: Number(status.raftTerm) };
      if (standing && (standing.leader !== last?.leader || standing.term !== last.term)) {
        last = standing;
        yield standing;
      }
      await Promise.race([news, sleep(POLL_MS)]);
    }
  }

  /**
   * etcd names a new leader at once, but its term only when an entry of that term is applied. A linearizable read waits
   * for that. Without it this replica would take office twice, and first with a term that fences nobody.
   */
  private async status(last: Standing | undefined) {
    const ask = () => this.client.maintenance.status(callOptions());
    const status = await ask();
    const hasJustWon = status.leader === status.header.member_id && this.namesById.get(status.leader) !== last?.leader;
    if (!hasJustWon) return status;
    await this.client.kv.range({ key: Buffer.from('/'), count_only: true }, callOptions());
    return ask();
  }

  /** Asks Raft to make another replica the leader. False if that replica has not joined or does not answer. */
  async handOver(name: string): Promise<boolean> {
    try {
      const { members } = await this.client.cluster.memberList({});
      // A member has no name until it has announced itself, and a transfer would drop that announcement.
      const target = members.find((member) => member.name === name);
      if (target) await this.client.maintenance.moveLeader({ targetID: target.ID }, { deadline: Date.now() + 700 });
      return target !== undefined;
    } catch {
      return false;
    }
  }
}
