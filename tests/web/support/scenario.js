// The frame of a browser test.

import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { serve } from './programs.js';
import { fragment, launch, Visitor } from './visitor.js';

/**
 * Runs tests that share one Chromium. Each is given:
 * - `serve(files, flags)`, which starts a server;
 * - `arrive(options)`, which gives a new user with an empty page;
 * - `visit(url, linkFields, options)`, which gives a new user who has the first picture;
 * - `after(action)`, for its own cleaning up.
 * A test fails if any of its pages throws.
 */
export function scenarios(title, tests) {
  describe(title, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser.close());
    for (const [name, test] of Object.entries(tests)) it(name, () => run(browser, test));
  });
}

async function run(browser, test) {
  const visitors = [];
  const cleaners = [];
  const tools = {
    after: (action) => cleaners.push(action),
    serve: (files, flags) => serve(tools, files, flags),
    async arrive({ size: [width, height] = [660, 440], ...options } = {}) {
      const context = await browser.newContext({ viewport: { width, height }, reducedMotion: 'reduce', ...options });
      tools.after(() => context.close());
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
    // One that fails must not keep the others from ending their programs.
    await Promise.all(cleaners.map(async (clean) => clean()));
    assert.deepEqual(
      visitors.flatMap(({ faults }) => faults),
      [],
    );
  }
}
