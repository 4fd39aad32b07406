export interface Session {
  readonly switch: string;
  readonly controller: string;
}

export interface SessionChange extends Session {
  readonly at: number;
  readonly open: boolean;
  /** Why it ended, in Open vSwitch's words. */
  readonly reason?: string;
}

const keyOf = (session: Session): string => `${session.switch} ${session.controller}`;

/** The OpenFlow sessions as the switches see them, and how they came and went. */
export class Sessions {
  /** In the order in which they became known, which is that of their times for any one switch. */
  readonly changes: SessionChange[] = [];
  private readonly open = new Set<string>();

  has(session: Session): boolean {
    return this.open.has(keyOf(session));
  }

  take(change: SessionChange): void {
    if (this.has(change)) {
      this.open.delete(keyOf(change));
      this.changes.push(change.open ? { ...change, open: false, reason: 'it connected anew' } : change);
    }
    if (!change.open) return;
    this.open.add(keyOf(change));
    this.changes.push(change);
  }

  /** The first moment at which all of these were open together. */
  allOpenAt(sessions: readonly Session[]): number | undefined {
    const wanted = new Set(sessions.map(keyOf));
    const missing = new Set(wanted);
    for (const change of this.changes.toSorted((one, other) => one.at - other.at)) {
      if (!wanted.has(keyOf(change))) continue;
      if (change.open) missing.delete(keyOf(change));
      else missing.add(keyOf(change));
      if (missing.size === 0) return change.at;
    }
    return undefined;
  }
}
