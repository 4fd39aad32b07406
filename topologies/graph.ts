/** A cable between two switches. Its identity is its position in `links`, so parallel cables stay distinct. */
export type Link = readonly [string, string];

export interface Graph {
  readonly switches: readonly string[];
  readonly links: readonly Link[];
}

/** A walk without repeats: `links[i]` is the index of the link from `switches[i]` to `switches[i + 1]`. */
export interface Path {
  readonly switches: readonly string[];
  readonly links: readonly number[];
}

/** What a topology's source says of one link. A run uses these only where its scenario asks for them. */
export interface LinkFacts {
  /** One way. */
  readonly delayMs?: number;
  /** As stated, or else the distance between the coordinates of the link's ends. */
  readonly lengthKm?: number;
  readonly bitsPerSecond?: number;
  /** Each way. */
  readonly lossPercent?: number;
}

export const FACTS = ['delayMs', 'lengthKm', 'bitsPerSecond', 'lossPercent'] as const;

/** A host of a topology's file. It has one cable, which leads to a switch. */
export interface Host {
  /** As the file spells it. */
  readonly name: string;
  /** The switch. */
  readonly at: string;
  /** The switch's port. */
  readonly port?: number;
  /** With its prefix length, such as `10.0.0.1/8`. */
  readonly ip?: string;
  readonly mac?: string;
  /** What the file says of its cable. */
  readonly link?: LinkFacts;
}

export interface Topology extends Graph {
  /** A built-in's name, the file's name, or `inline`. */
  readonly name: string;
  /** Display names by switch, where the source has them. */
  readonly labels?: Readonly<Record<string, string>>;
  /** The source's ids, where they look like switches' names but labels hide them. They select a switch too. */
  readonly ids?: Readonly<Record<string, string>>;
  /** By link index; absent if the source says nothing of any link. */
  readonly linkFacts?: readonly LinkFacts[];
  /** The facts of which the source has values that could not be read. A link that lacks one is then not just plain. */
  readonly unclearFacts?: readonly (keyof LinkFacts)[];
  readonly hosts?: readonly Host[];
  /** 16 hexadecimal digits, for those switches that have one. */
  readonly datapathIds?: Readonly<Record<string, string>>;
  /** By link index: the port numbers at the link's first and second end. */
  readonly ports?: readonly (readonly [number, number])[];
  /** What a reader of results should know: credits, stand-ins, dropped self-loops. */
  readonly notes?: readonly string[];
}
