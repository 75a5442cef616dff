// A page of Chromium that is open on a daemon's console, and ways to read it.

const assert = require("node:assert/strict");
const { after } = require("node:test");
const { setTimeout: sleep } = require("node:timers/promises");
const { isDeepStrictEqual } = require("node:util");
const axe = require("axe-core");
const { chromium } = require("playwright-core");

const WRITES = /\/(Insert|Delete|Clear|Tag|Untag|Enrich|Settle|Snapshot)$/;
const PATIENCE_MS = 60_000; // Only so that a hang ends.

let browser;
after(async () => (await browser)?.close());

/** Opens a view. The test fails if the page throws, breaks its policy, writes or looks elsewhere. */
async function open(t, daemon, fragment = "", options = {}) {
  browser ??= chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  const page = await (await browser).newPage(options);
  const faults = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => /Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  page.on("request", (request) => {
    const url = request.url().replace(/^blob:/, "");
    if (!url.startsWith(daemon.url) || WRITES.test(url)) faults.push(url);
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(daemon.url + fragment);
  return page;
}

/** Waits until `read` gives what is expected. */
async function becomes(read, expected) {
  const end = Date.now() + PATIENCE_MS;
  for (let found = await read(); !isDeepStrictEqual(found, expected); found = await read()) {
    if (Date.now() > end) assert.deepEqual(found, expected);
    await sleep(25);
  }
}

/** Waits until the page has taken in its URL, and has all its answers. */
async function settled(page) {
  await page.waitForFunction(
    () => history.state !== null && !document.querySelector("[aria-busy=true]"),
  );
}

/** The same, for the view with this heading. */
async function shows(page, heading) {
  await page.getByRole("heading", { level: 1, name: heading, exact: true }).waitFor();
  await settled(page);
}

/** Goes to another view, as if its URL were typed. */
async function visit(page, fragment) {
  await page.evaluate((url) => location.assign(url), fragment);
  await settled(page);
}

/** Has the page ask for the graph's counts now, as it does when its tab is shown. */
const poll = (page) => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));

/** Fills in boxes of the options, by their labels, and applies them. */
async function apply(page, values) {
  for (const [label, value] of Object.entries(values))
    await page.getByLabel(label, { exact: true }).fill(value);
  await page.getByRole("button", { name: "Apply" }).click();
  await settled(page);
}

async function search(page, text) {
  await page.getByLabel("Vertex id").fill(text);
  await page.keyboard.press("Enter");
}

/** Fails on any finding of axe in light or dark, and if the page is wider than the screen. */
async function assertAccessible(page) {
  await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate(() => window.axe.run({ preload: false }));
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      [],
    );
    assert.ok(passes.some(({ id }) => id === "color-contrast"));
  }
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}

const card = (page, name) => page.getByRole("region", { name, exact: true });

/** The figure with this name, and its line of detail. */
const figure = (within, name) => within.locator(`dt:text-is("${name}") ~ dd`).allInnerTexts();

const rowsOf = (within) =>
  within
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** The id that each row is about. */
const idsOf = (within) =>
  within
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => row.querySelector(".id").textContent));

/** The ids of the drawing's dots that have a class, such as hop1, sorted. */
const dots = (page, kind) =>
  page.locator(`.dots a.${kind}`).evaluateAll((links) => links.map((a) => a.dataset.key).sort());

/** The lines of the drawing, each as the ids of the dots at its start and its end, sorted. */
const lines = (page, kinds = ":not(.lit)") =>
  page.evaluate((selector) => {
    const all = [...document.querySelectorAll(".dots > *")];
    const idAt = (point) => {
      const [x, y] = point.split(" ").map(Number);
      return all.find((dot) => {
        const { e, f } = dot.transform.baseVal[0].matrix;
        return Math.hypot(e - x, f - y) < 1;
      })?.dataset.key;
    };
    return [...document.querySelectorAll(`.lines${selector} .edges`)]
      .flatMap((path) => path.getAttribute("d").split("M").slice(1))
      .map((line) => [line.split("L")[0], line.split("L").at(-1)].map(idAt).join(" "))
      .sort();
  }, kinds);

const legend = (page) => card(page, "Neighbourhood").locator(".legend li").allInnerTexts();

module.exports = {
  apply,
  assertAccessible,
  becomes,
  card,
  dots,
  figure,
  idsOf,
  legend,
  lines,
  open,
  poll,
  rowsOf,
  search,
  settled,
  shows,
  visit,
};
