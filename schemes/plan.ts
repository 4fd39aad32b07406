import type { DataRoute, Route } from '../protocols/control-plane.js';
import type { Group, Meter, Rule } from '../protocols/openflow/rule.js';

/** What a rule is for. The controller leaves `boot`, `learned` and `agent` entries alone, and owns all others. */
export const Cookie = {
  boot: 0xb0,
  learned: 0xb1,
  agent: 0xb2,
  discovery: 0xc0,
  local: 0xc1,
  tree: 0xc2,
  inactivePort: 0xc3,
  admission: 0xc4,
  path: 0xc5,
  scheme: 0xc6,
  protection: 0xc7,
  spare: 0xc8,
  data: 0xd0,
  peering: 0xe0,
} as const;

export const CONTROLLERS_COOKIE_BITS = 0xc0;
export const isControllersRule = ({ cookie }: Rule): boolean =>
  (cookie & CONTROLLERS_COOKIE_BITS) === CONTROLLERS_COOKIE_BITS;

/** Meters up to this id belong to the boot rules. */
export const LAST_BOOT_METER = 99;

/** Changes of one step are in force on every switch before the next step is sent. Step 0, the default, never waits. */
export type Stepped<Entry> = Entry & {
  readonly step?: number;
  /**
   * For a rule that replaces none, where it need not wait for its `step` then.
   * @experimental
   */
  readonly stepIfNew?: number;
};

export interface SwitchPlan {
  readonly rules: Stepped<Rule>[];
  readonly groups: Stepped<Group>[];
  readonly meters: Meter[];
}

/** The entries that each switch should hold beside its boot rules. Whatever else the controller owns is removed last. */
export class Plan {
  readonly switches = new Map<string, SwitchPlan>();
  /** The control paths, for probes and reports. They install nothing. */
  readonly routes: Route[] = [];
  /** @experimental */
  readonly dataRoutes: DataRoute[] = [];
  /**
   * By step: once it has changed something and is in force, later steps and removals wait this long.
   * @experimental
   */
  readonly pausesMs = new Map<number, number>();

  /** A switch's entries, to read or add to. */
  of(switchId: string): SwitchPlan {
    let tables = this.switches.get(switchId);
    if (!tables) {
      tables = { rules: [], groups: [], meters: [] };
      this.switches.set(switchId, tables);
    }
    return tables;
  }

  add(switchId: string, ...rules: Stepped<Rule>[]): void {
    this.of(switchId).rules.push(...rules);
  }
}
