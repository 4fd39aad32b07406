/** What a run's page hands to its script, which knows nothing of networks beyond this. */
export interface ReplayData {
  frames: Frame[];
  /** The frame that the page opens on: the end of the bootstrap. */
  opening: number;
  routes: Route[];
  /** The two switches of each link. */
  links: (readonly [string, string])[];
  /** What the user calls a switch, where that differs. */
  names: [name: string, shown: string][];
  /** The switch of each controller. */
  attachments: [controller: string, toSwitch: string][];
}

export interface Frame {
  /** Its place on the slider, from 0 to 100. */
  position: number;
  atMs: number;
  time: string;
  caption: string;
  /** The event or campaign step that strikes here, such as `2` or `2.7`. */
  event?: string;
  /** The new `data-state` of the drawing's parts, by their `data-part`. The first frame has them all. */
  changes: [part: string, state: string][];
}

export interface Route {
  from: string;
  to: string;
  /** Each path as link indexes. */
  paths: number[][];
  description: string;
}
