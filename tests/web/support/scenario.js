// The frame of a browser test.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { serve } from './programs.js';
import { fragment, launch, Visitor } from './visitor.js';

/**
 * Runs tests that share one Chromium. Each is given:
 * - `serve(files, flags)`, which starts a server;
 * - `arrive(options)`, which gives a new user with an empty page;
 * - `visit(url, linkFields, options)`, which gives a new user who has the first picture;
 * - `after(action)`, for its own cleaning up.
 * A test fails if any of its pages throws. If `SCREENSHOTS` names a folder, each page's last state is saved there.
 * @param flags Chromium's, as for `launch`.
 */
export function scenarios(title, tests, flags) {
  describe(title, () => {
    let browser;
    before(async () => (browser = await launch(flags)));
    after(() => browser.close());
    for (const [name, test] of Object.entries(tests)) it(name, () => run(browser, name, test));
  });
}

/** Runs in each page before the viewer. A blank page has no storage. */
function skipNameQuestion() {
  if (location.protocol !== 'http:') return;
  localStorage.setItem(`scancast.1:${location.pathname}:asked-name`, 'true');
}

function photograph(visitors, name) {
  const pathOf = (index) => join(process.env.SCREENSHOTS, `${name.slice(0, 24).replace(/\W+/g, '-')}-${index}.png`);
  return Promise.allSettled(visitors.map(({ page }, index) => page.screenshot({ path: pathOf(index) })));
}

async function run(browser, name, test) {
  const visitors = [];
  const cleaners = [];
  const tools = {
    after: (action) => cleaners.push(action),
    serve: (files, flags) => serve(tools, files, flags),
    async arrive({ size: [width, height] = [660, 440], isNewcomer = false, ...options } = {}) {
      const context = await browser.newContext({ viewport: { width, height }, reducedMotion: 'reduce', ...options });
      tools.after(() => context.close());
      if (!isNewcomer) await context.addInitScript(skipNameQuestion);
      visitors.push(new Visitor(await context.newPage()));
      return visitors.at(-1);
    },
    async visit(url, fields = {}, options = {}) {
      const visitor = await tools.arrive(options);
      await visitor.page.goto(url + fragment(fields));
      await visitor.ready();
      return visitor;
    },
  };
  try {
    await test(tools);
  } finally {
    if (process.env.SCREENSHOTS) await photograph(visitors, name);
    // One that fails must not keep the others from ending their programs.
    await Promise.all(cleaners.map(async (clean) => clean()));
    assert.deepEqual(
      visitors.flatMap(({ faults }) => faults),
      [],
    );
  }
}
