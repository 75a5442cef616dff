// The drawing can be read, on any screen.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { card, dots, open, shows } = require("./support/browser.cjs");
const { Daemon, each, fraudRing } = require("./support/daemon.cjs");

const boxesOf = (locator) =>
  locator.evaluateAll((all) =>
    all.map((one) => ({ text: one.textContent, ...one.getBoundingClientRect().toJSON() })),
  );

const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

for (const width of [1280, 390]) {
  test(`at ${width} pixels, each label and each edge of a fraud ring is plain to see`, async (t) => {
    const viewport = { width, height: 800 };
    const page = await open(t, await fraudRing(t), "#/vertex?id=acct:12&direction=both", {
      viewport,
    });
    await shows(page, "acct:12 fraud");
    const outer = await boxesOf(page.locator(".dots .hop2 text"));
    assert.equal(outer.length, 8);
    assert.deepEqual(outer.map(({ text }) => text).sort(), await dots(page, "hop2"));

    const [frame] = await boxesOf(page.locator(".drawing"));
    const labels = await boxesOf(page.locator(".dots text"));
    for (const label of labels) {
      assert.ok(label.height >= 14, `${label.text} is too small`);
      assert.ok(label.left >= frame.left && label.right <= frame.right, `${label.text} is cut off`);
      assert.deepEqual(
        labels.filter((other) => overlap(label, other)),
        [label],
      );
    }
    const opacities = await page
      .locator(".lines")
      .evaluateAll((all) => all.map((one) => Number(getComputedStyle(one).opacity)));
    assert.ok(Math.min(...opacities) >= 0.8);
  });

  test(`at ${width} pixels, pointing at a shortened label shows the whole id beside it`, async (t) => {
    const daemon = await Daemon.start(t);
    const long = (i) => `a-very-long-name-that-goes-on-and-on-for-more-than-fits-${i}`;
    daemon.ingest(each(40, (i) => [`me n${i % 4}`, `n${i % 4} ${long(i)}`]));
    const page = await open(t, daemon, "#/vertex?id=me", { viewport: { width, height: 500 } });
    await shows(page, "me");
    for (const id of (await dots(page, "hop2")).filter((_, i) => i % 4 === 0)) {
      const label = page.locator(`.dots [data-key="${id}"] text`);
      assert.match(await label.textContent(), /…/);
      await label.hover();
      await page.locator(".readout").getByText(id, { exact: true }).waitFor();
      const [[near], [readout]] = [await boxesOf(label), await boxesOf(page.locator(".readout"))];
      assert.ok(overlap(readout, { ...near, top: near.top - 30, bottom: near.bottom + 30 }));
      assert.ok(
        readout.left >= 0 && readout.right <= width && readout.top >= 0 && readout.bottom <= 500,
      );
    }
  });
}

test("reasons whose ids hold commas each have a box", async (t) => {
  const daemon = await Daemon.start(t);
  const names = ["KENT, CLARK", "LANE, LOIS"];
  await daemon.insert(
    names.flatMap((name) => [
      ["me", name],
      [name, "you"],
    ]),
  );
  const page = await open(t, daemon, "#/vertex?id=me&method=common-neighbours");
  await shows(page, "me");
  const reasons = card(page, "Recommended").locator(".via a");
  const [first, second] = await boxesOf(reasons);
  assert.deepEqual([first.text, second.text], names);
  assert.ok(second.left > first.right);
  assert.equal(await reasons.first().evaluate((a) => getComputedStyle(a).borderRightWidth), "1px");
});
