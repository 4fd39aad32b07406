import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { ibctl } from './ibctl.js';
import { AWKWARD_TEXTS, madeUpEvent, madeUpFailure, madeUpRun, saveRun, saveSweep } from './made-up-results.js';

const BROWSERS = ['chromium', 'chromium-browser', '/snap/bin/chromium', 'google-chrome'];
const ADDRESS = 'http://report.invalid/';

const root = mkdtempSync(join(tmpdir(), 'ibctl-report-'));
let browser: Browser;
let page: Page;
let complaints: string[];

beforeAll(async () => {
  const search = BROWSERS.map((name) => `command -v ${name}`).join(' || ');
  const { stdout: executablePath } = await execa('sh', ['-c', search]);
  browser = await chromium.launch({ executablePath });
});

afterAll(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

beforeEach(async () => {
  complaints = [];
  page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 900 } });
  page.setDefaultTimeout(15_000);
  page.on('console', (message) => complaints.push(`console: ${message.text()}`));
  page.on('pageerror', (error) => complaints.push(`script: ${error.message}`));
  page.on('request', (request) => {
    if (!request.isNavigationRequest()) complaints.push(`request: ${request.url()}`);
  });
});

afterEach(async () => {
  await page.close();
  expect(complaints).toEqual([]);
});

async function open(directory: string) {
  const { stdout, stderr, exitCode } = await ibctl(['report', directory]);
  expect({ stderr, exitCode }).toEqual({ stderr: '', exitCode: 0 });
  // The page is handed over, since Ubuntu's Chromium is a snap that sees neither our temporary folder nor hidden ones.
  await page.route(ADDRESS, (route) => route.fulfill({ path: stdout }));
  await page.goto(ADDRESS);
  expect(await page.locator('main').innerText()).not.toMatch(/\bNaN\b|undefined|Infinity|\[object/);
}

const painted = (selector, property) =>
  page.locator(selector).evaluate((shape, name) => getComputedStyle(shape).getPropertyValue(name), property);
const switchColour = (name) => painted(`[data-switch=${name}] circle:not(.ring)`, 'fill');
const bandLengths = () =>
  page.locator('.graph .band').evaluateAll((bands) => bands.map((band) => band.getTotalLength()));
const listedPaths = async () =>
  (await page.locator('#path-list div').allInnerTexts()).map((text) => text.split(/\s→ /).join(' '));

/** What a button downloads, read in the browser, for a snap saves into a temporary folder of its own. */
async function savedBy(button) {
  await page.evaluate(() => {
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
      globalThis.saved = blob;
      return create(blob);
    };
  });
  await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return page.evaluate(() => globalThis.saved.text());
}

/** The text of an SVG file as an XML parser reads it, which is stricter than the page's. */
function textOfSvg(file) {
  return page.evaluate(
    (source) => {
      const svg = new DOMParser().parseFromString(source, 'image/svg+xml');
      if (svg.querySelector('parsererror')) throw new Error(svg.querySelector('parsererror').textContent);
      return [...svg.querySelectorAll('text')].map((text) => text.textContent).join('\n');
    },
    readFileSync(file, 'utf8'),
  );
}

it('replays a run, and draws the paths of the chosen switch', async () => {
  const run = madeUpRun('ring-8', ['S1', 'S4']);
  run.events = [madeUpEvent(run, 'link-down S1-S2', 2000, { downLinks: [0] })];
  await open(saveRun(join(root, 'ring'), run));

  const [oneWay, otherWay] = await bandLengths();
  expect(oneWay / otherWay).toBeCloseTo(1, 1);
  await page.locator('[data-switch=S2]').click();
  expect(await listedPaths()).toEqual(['S2 S1 C1', 'S2 S3 S4 S5 S6 S7 S8 S1 C1']);
  const [short, long] = await bandLengths();
  expect(long / short).toBeCloseTo(7, 0);
  await page.selectOption('#path-to', 'C2');
  expect((await listedPaths())[0]).toBe('S2 S3 S4 C2');

  const ready = await switchColour('S5');
  await page.fill('#replay', '30');
  expect(await switchColour('S1')).toBe(ready);
  expect(await switchColour('S5')).not.toBe(ready);
  await page.fill('#replay', '0');
  await page.press('#replay', 'ArrowRight');
  expect(await page.innerText('#replay-caption')).toBe('S1 is observed');

  expect(await painted('[data-part="link:0"]', 'stroke-dasharray')).toBe('none');
  await page.locator('#table-events a').click();
  expect(await page.innerText('#replay-caption')).toBe('link-down S1-S2; control outage 12 ms');
  expect(await painted('[data-part="link:0"]', 'stroke-dasharray')).not.toBe('none');
  expect(await page.locator('#path-list li').allInnerTexts()).toEqual([
    expect.not.stringContaining('broken'),
    expect.stringContaining('broken'),
  ]);

  expect(await savedBy('[data-save="topology.svg"]')).toContain('data-part="link:0" data-state="down"');

  await page.fill('#replay', '0');
  await page.click('#play');
  await page.locator('[data-switch=S1][data-state=ready]').waitFor();
});

it('draws a one-way silence, new settings and a new link, and saves the moment with its caption', async () => {
  const run = madeUpRun('line-4');
  run.network.bootstrapped.pluggedLinks = 3;
  run.network.links.push(['S1', 'S4']);
  run.network.linkSettings = [1, 2, 3, 4].map((delayMs) => ({ delayMs, jitterMs: 0, loss: 0, bitsPerSecond: null }));
  const silence = { silentLinks: [1], oneWayLinks: [{ link: 1, silentFrom: 'S3' }] };
  run.events = [
    { ...madeUpEvent(run, 'link-silent S3>S2', 1000, silence), probes: { pairs: [], intervalMs: 2 } },
    madeUpEvent(run, 'link-set S1-S2', 2000, {
      changedLinks: [{ ...run.network.linkSettings[0], link: 0, delayMs: 9 }],
    }),
    madeUpEvent(run, 'add-link S1-S4', 3000, { pluggedLinks: 4 }),
  ];
  const directory = saveRun(join(root, 'links'), run);
  await open(directory);
  const settings = () => page.locator('.setting text:visible').allTextContents();
  expect(await page.locator('.arrow path:visible').count()).toBe(0);
  expect(await settings()).toEqual(['1 ms', '2 ms', '3 ms', '4 ms']);

  await page.click('.marks [data-event="1"]');
  const [toSender, toReceiver] = await page.locator('.arrow path:visible').evaluate((arrow) => {
    const tip = new DOMPoint(12, 0).matrixTransform(arrow.getCTM());
    const centre = (name) => document.querySelector(`[data-switch=${name}]`).getCTM();
    return ['S3', 'S2'].map(centre).map(({ e, f }) => Math.hypot(e - tip.x, f - tip.y));
  });
  expect(toReceiver).toBeLessThan(toSender);
  expect(await savedBy('[data-save="topology.svg"]')).toContain(
    '1.00 s: link-silent S3&gt;S2; only what S3 sends is lost; control outage 12 ms (probes every 2 ms)</text>',
  );
  expect(await textOfSvg(join(directory, 'figures', 'topology.svg'))).toContain('400 ms: The bootstrap is complete');

  await page.click('.marks [data-event="2"]');
  expect(await settings()).toEqual(['9 ms', '2 ms', '3 ms', '4 ms']);
  await page.click('.marks [data-event="3"]');
  expect(await painted('[data-part="link:3"]', 'stroke-width')).toBe('4px');
});

it('keeps the clock and the timeline with the slider, and whole paths in a low window', async () => {
  const run = madeUpRun('ring-16', ['S1', 'S2']);
  run.network.routes.push({ ...run.network.routes.find(({ from, to }) => from === 'S1' && to === 'C2'), from: 'C1' });
  await page.setViewportSize({ width: 1366, height: 650 });
  await open(saveRun(join(root, 'low'), run));

  const seen = [];
  for (const position of ['48', '50']) {
    await page.fill('#replay', position);
    const cursor = await page.locator('#figure-timeline .cursor').evaluate((line) => line.getBoundingClientRect().x);
    seen.push({ time: await page.innerText('#replay-time'), caption: await page.innerText('#replay-caption'), cursor });
  }
  expect(seen.map(({ time }) => time)).toEqual(['430 ms', '448 ms']);
  expect(seen[1].caption).toBe(seen[0].caption);
  const tick = await page.locator('#figure-timeline text', { hasText: /^400$/ }).boundingBox();
  const pixelsPerMs = (seen[1].cursor - seen[0].cursor) / 18;
  expect(Math.abs(seen[0].cursor - 30 * pixelsPerMs - (tick.x + tick.width / 2))).toBeLessThan(3);

  await page.selectOption('#path-from', 'C2');
  await page.selectOption('#path-to', 'C1');
  const longWay = Array.from({ length: 15 }, (_, hop) => `S${hop + 2}`).join(' ');
  expect(await listedPaths()).toEqual(['C2 S2 S1 C1', `C2 ${longWay} S1 C1`]);
  const [menu, card] = [await page.locator('nav').boundingBox(), await page.locator('#figure-topology').boundingBox()];
  expect(menu.height + card.height).toBeLessThanOrEqual(650);
});

it('keeps users’ text as text, and parallel links apart', async () => {
  const switches = ['S1', 'S2', 'S3', 'S4'];
  const links = ['S1 S2', 'S2 S1', 'S2 S3', 'S3 S4'].map((link) => link.split(' '));
  const labels = Object.fromEntries(switches.map((name, index) => [name, AWKWARD_TEXTS[index]]));
  const all = AWKWARD_TEXTS.join(' ');
  const run = madeUpRun({ name: all, switches, links, labels });
  run.notes = [all];
  run.events = [madeUpEvent(run, 'link-down </script><!--', 2000, {})];
  const directory = saveRun(join(root, 'awkward'), run);
  await open(directory);

  expect(await page.innerText('h1')).toBe(all);
  expect(await page.innerText('.callout.neutral li')).toBe(all);
  expect(await page.locator('#table-switches td:nth-child(1)').allInnerTexts()).toEqual(AWKWARD_TEXTS);
  expect(await page.locator('.graph .label').allTextContents()).toEqual(AWKWARD_TEXTS);
  await page.click('#next');
  expect(await page.innerText('#replay-caption')).toBe('link-down </script><!--; control outage 12 ms');
  for (const name of ['topology', 'timeline']) {
    const text = await textOfSvg(join(directory, 'figures', `${name}.svg`));
    for (const label of AWKWARD_TEXTS) expect(text).toContain(label);
  }
  await page.click('#table-switches [data-show=LaTeX]');
  expect(await page.innerText('#table-switches pre:visible')).toContain(String.raw`a\_b\&c\textbar{}d`);

  const middle = (link) =>
    page.locator(`[data-part="link:${link}"]`).evaluate((path) => {
      const { x, y } = path.getPointAtLength(path.getTotalLength() / 2);
      return { x, y };
    });
  const [one, other] = [await middle(0), await middle(1)];
  expect(Math.hypot(one.x - other.x, one.y - other.y)).toBeGreaterThan(6);
});

it('shows the names of the user’s file, the links’ delays, and that the host shaped the times', async () => {
  const labels = { S1: 's0', S2: 's1', S3: 's2' };
  const links = ['S1 S2', 'S2 S3'].map((link) => link.split(' '));
  const run = madeUpRun({ name: 'own', switches: Object.keys(labels), links, labels });
  run.network.linkSettings = [2, 7.5].map((delayMs) => ({ delayMs, jitterMs: 0, loss: 0.01, bitsPerSecond: null }));
  run.events = [{ ...madeUpEvent(run, 'link-down S2-S3', 2000, { downLinks: [1] }), cutOff: ['S3'] }];
  Object.assign(run.environment, { slowdown: 4, hostBound: true });
  await open(saveRun(join(root, 'own'), run));

  expect(await page.locator('.graph .name').allTextContents()).toEqual(['s0', 's1', 's2']);
  expect(await listedPaths()).toEqual(['s2 s1 s0 C1']);
  expect(await page.innerText('#table-events tbody')).toMatch(/link-down s1-s2.*cut off: s2/s);
  expect(await page.locator('.graph .setting').allTextContents()).toEqual(['2 ms', '7.5 ms']);
  expect(await page.textContent('svg.network')).toContain('Every link: 1% loss');
  expect(await page.innerText('main > header')).toMatch(/host-bound.*slowdown 4/s);
});

it('shows why a run failed, and no figure that it did not measure', async () => {
  await open(saveRun(join(root, 'failed'), madeUpFailure(madeUpRun('grid-9'), 'S5 never asked for an address.')));
  expect(await page.innerText('.callout.bad')).toContain('S5 never asked for an address.');
  expect(await page.locator('.headlines b').allInnerTexts()).toEqual(['–', '–', '–']);
  expect(await page.locator('.graph [data-state=unseen]').count()).toBe(9);
});

it('fits 180 switches to the page, and zooms in on them', async () => {
  await open(saveRun(join(root, 'large'), madeUpRun('ring-180', ['S1', 'S61', 'S121'])));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1200);
  const diameter = async () => (await page.locator('[data-switch=S7]').boundingBox()).width;
  expect(await diameter()).toBeGreaterThan(5);
  await page.click('#zoom');
  expect(await diameter()).toBeGreaterThan(28);
});

it('charts a sweep with its intervals, and keeps its failed runs in sight', async () => {
  const cases = AWKWARD_TEXTS.flatMap((topology) => ['hhc', '<i>'].map((scheme) => ({ topology, scheme })));
  const directory = saveSweep(join(root, 'sweep'), cases, ({ topology, scheme }, repetition) => {
    const run = madeUpRun('ring-4');
    run.metrics.gbctMs += repetition;
    return topology === '<b>' && scheme === 'hhc' && repetition === 1 ? madeUpFailure(run, 'Timed out.') : run;
  });
  await open(directory);
  expect(await page.locator('#figure-gbctMs .role-mark [fill^=url]').count()).toBe(8);
  expect(await page.locator('#figure-gbctMs .mark-rule.role-mark line').count()).toBe(8);
  expect(await page.locator('#table-failures tbody td').allInnerTexts()).toEqual(['2-r1', 'failed', 'Timed out.']);
  const figures = readdirSync(join(directory, 'figures')).filter((name) => name.endsWith('.svg'));
  expect(figures).toHaveLength(await page.locator('.picture').count());
  const text = await textOfSvg(join(directory, 'figures', 'gbctMs.svg'));
  expect(text.split('\n')).toEqual(expect.arrayContaining([...AWKWARD_TEXTS, '<i>', 'GBCT (ms)']));
});

it('sets a study beside its paper, with a verdict on each claim', async () => {
  const cases = ['ring-4', 'ring-8'].map((topology) => ({ topology }));
  const directory = saveSweep(join(root, 'study'), cases, ({ topology }) => madeUpRun(topology));
  const claim = (id, check) => ({ id, statement: `Claim ${id}`, source: 'Section 1', ...check });
  const paper = {
    title: 'A paper',
    quick: { only: [{ topology: 'ring-4' }] },
    figures: [
      {
        id: 'figure-1',
        title: 'GBCT',
        kind: 'bars',
        metric: 'gbctMs',
        x: 'topology',
        yTitle: 'GBCT (ms)',
        series: [{ name: 'HHC' }],
        paper: [{ name: 'HHC', points: [['ring-4', 700]] }],
      },
    ],
    claims: [
      claim('a', { within: { metric: 'gbctMs', max: 9000 } }),
      claim('b', {
        within: { metric: 'gbctMs', max: 9, by: ['topology'] },
        cause: { in: 'code', because: 'See figure-1.' },
      }),
      claim('d', { within: { metric: 'gbctMs', max: 8 }, ours: true }),
      claim('c', { untested: 'It needs hardware.' }),
    ],
  };
  writeFileSync(join(directory, 'paper.json'), JSON.stringify(paper));
  await open(directory);
  expect(await page.locator('#table-claims .badge').allInnerTexts()).toEqual(['does not hold', 'holds', 'not run']);
  expect(await page.locator('#table-own-claims td:first-child').allInnerTexts()).toEqual(['Claim d']);
  expect(await page.locator('.card').first().locator('td:nth-child(3)').allInnerTexts()).toEqual([
    'Our code. See figure-1.',
    'Not established.',
  ]);
  expect(await page.locator('#table-claims details li').allInnerTexts()).toEqual(['ring-4: 300', 'ring-8: 500']);
  expect(await page.innerText('.headlines')).toMatch(/Claims that do not\s+1\s+and 1 of our own/);
  const targets = await page.locator('main a').evaluateAll((links) => links.map(({ hash }) => hash));
  expect(targets).toEqual(expect.arrayContaining(['#claim-a', '#table-causes', '#figure-figure-1', '#table-runs']));
  for (const target of targets) expect(await page.locator(target).count()).toBe(1);
  expect(await page.innerText('#table-claims')).toContain('It needs hardware.');
  expect(await page.locator('#figure-figure-1 .role-mark [fill^=url]').count()).toBe(3);
  expect(await textOfSvg(join(directory, 'figures', 'figure-1.svg'))).toContain('HHC\nHHC (paper)');
});

it('exits with 2 for a folder that is no result', async () => {
  const { exitCode, stderr } = await ibctl(['report', mkdtempSync(join(root, 'empty-'))]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain('holds no result');
});
