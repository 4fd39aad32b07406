import { Command } from 'commander';
import { interruption } from './interruption.js';
import { withProgress } from './progress.js';

async function build({ fresh }: { fresh?: boolean }): Promise<void> {
  const { connectEngine } = await import('../orchestrator/lab/backends/docker/engine.js');
  const { ensureImages } = await import('../orchestrator/lab/backends/docker/images.js');
  const signal = interruption();
  const engine = await connectEngine();
  const images = await withProgress((report) =>
    ensureImages(engine.docker, { fresh, signal, onProgress: (detail) => report({ step: 'Building images', detail }) }),
  ).finally(engine.close);
  for (const tag of Object.values(images)) console.log(`${tag} is up to date`);
}

export function imagesCommand(): Command {
  const images = new Command('images').description("manage the docker backend's images");
  images
    .command('build')
    .description('build the images that are missing or stale, as a run would')
    .option('--fresh', 'build every layer again, with the newest system packages')
    .addHelpText('after', '\nIBCTL_BASE_IMAGE names another base: any Debian or Ubuntu image with Node 20 or later.')
    .action(build);
  return images;
}
