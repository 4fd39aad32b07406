import { createHash } from 'node:crypto';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import type Docker from 'dockerode';
import { MachineError } from '../../../errors.js';
import { packageRoot } from '../../../installation.js';
import { type BuildContext, readBuildContext } from './build-context.js';

const IMAGE_NAMES = ['ovs', 'controller'] as const;
type ImageName = (typeof IMAGE_NAMES)[number];

/** Each image's full tag. */
export type Images = Readonly<Record<ImageName, string>>;

export interface BuildOptions {
  /** Builds every layer again, which fetches the newest system packages. */
  readonly fresh?: boolean;
  readonly onProgress?: (message: string) => void;
  readonly signal?: AbortSignal;
}

interface BuildMessage {
  readonly stream?: string;
  readonly status?: string;
  readonly errorDetail?: { readonly message?: string };
  /** Deprecated in favour of `errorDetail`. */
  readonly error?: string;
}

const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'no_proxy', 'HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY'];
const LINES_IN_ERROR = 6;

/** A tag is a digest of all that goes into the image, so a stale image is simply a missing one. */
function tagsFor(context: BuildContext): Images {
  const base = process.env.IBCTL_BASE_IMAGE ?? '';
  const digest = createHash('sha256').update(`${context.fingerprint} ${base}`).digest('hex').slice(0, 12);
  return { ovs: `ibctl-ovs:${digest}`, controller: `ibctl-controller:${digest}` };
}

async function missingOf(docker: Docker, images: Images): Promise<ImageName[]> {
  const present = await docker.listImages({ filters: { reference: Object.values(images) } });
  return IMAGE_NAMES.filter((name) => !present.some((image) => image.RepoTags?.includes(images[name])));
}

function buildArguments(): Record<string, string> {
  const values = [
    ['BASE_IMAGE', process.env.IBCTL_BASE_IMAGE],
    ...PROXY_VARIABLES.map((key) => [key, process.env[key]]),
  ];
  return Object.fromEntries(values.filter(([, value]) => value));
}

async function build(docker: Docker, context: BuildContext, name: ImageName, tag: string, options: BuildOptions) {
  const response = await docker.buildImage(context.archive(), {
    t: tag,
    dockerfile: `images/${name}/Dockerfile`,
    buildargs: buildArguments(),
    // An engine need not have a bridge, and apt must reach its mirror.
    networkmode: 'host',
    nocache: options.fresh,
    forcerm: true,
    abortSignal: options.signal,
  });
  const output: string[] = [];
  for await (const line of createInterface({ input: response })) {
    if (line.trim() === '') continue;
    const { stream, status, errorDetail, error: plainError }: BuildMessage = JSON.parse(line);
    const error = errorDetail ? (errorDetail.message ?? plainError ?? 'the engine gave no reason') : plainError;
    if (error !== undefined) {
      const mend = 'The engine must reach a registry and a package mirror; IBCTL_BASE_IMAGE names another base image.';
      const lines = [`Cannot build ${tag}:`, ...output.slice(-LINES_IN_ERROR), error];
      throw new MachineError(`${lines.join('\n  ')}\n${mend}`);
    }
    const text = stripVTControlCharacters(stream ?? status ?? '').trim();
    if (text !== '') output.push(text);
    const step = /^Step (\d+\/\d+) : (\S+ \S+)/.exec(text);
    if (step) options.onProgress?.(`ibctl-${name}, step ${step[1]}: ${step[2]}`);
  }
}

export async function imagesAreCurrent(docker: Docker): Promise<boolean> {
  return (await missingOf(docker, tagsFor(readBuildContext(packageRoot)))).length === 0;
}

/** Builds the images that are missing or stale. */
export async function ensureImages(docker: Docker, options: BuildOptions = {}): Promise<Images> {
  const context = readBuildContext(packageRoot);
  const images = tagsFor(context);
  const wanted = options.fresh ? IMAGE_NAMES : await missingOf(docker, images);
  const builds = await Promise.allSettled(wanted.map((name) => build(docker, context, name, images[name], options)));
  options.signal?.throwIfAborted();
  for (const outcome of builds) if (outcome.status === 'rejected') throw outcome.reason;
  return images;
}
