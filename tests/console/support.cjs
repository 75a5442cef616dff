// A real daemon, and a page of Chromium that is open on its console.

const assert = require("node:assert/strict");
const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const path = require("node:path");
const { after } = require("node:test");
const axe = require("axe-core");
const { chromium } = require("playwright-core");

const ROOT = path.resolve(__dirname, "../..");
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("TWOHOP_")),
);
const WRITES = /\/(Insert|Delete|Clear|Settle|Snapshot)$/;

class Daemon {
  /** Starts it on free loopback ports, and kills it when the test ends. */
  static async start(t, ...flags) {
    const daemon = Object.assign(new Daemon(), { flags, http: "127.0.0.1:0" });
    t.after(() => daemon.kill());
    await daemon.launch();
    return daemon;
  }

  /** After the first time, this starts it with an empty graph at the same URL. */
  async launch() {
    const ports = ["--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0"];
    const flags = ["--in-memory", ...ports, `--http-listen=${this.http}`, ...this.flags];
    this.process = spawn(`${ROOT}/build/bin/twohopd`, flags, { env });
    this.ended = once(this.process, "exit");
    let log = "";
    await new Promise((resolve, reject) => {
      this.process.stderr.on("data", (text) => {
        log += text;
        if (log.includes(" serving ")) resolve();
      });
      this.ended.then(() => reject(new Error(log)), reject);
    });
    this.address = log.match(/listening on (\S+),/)[1];
    this.url = log.match(/http:\S+/)[0];
    this.http = new URL(this.url).host;
  }

  async kill() {
    this.process.kill("SIGKILL");
    await this.ended;
  }

  cli(words, input = "") {
    const command = ["--server", this.address, ...words];
    const options = { input, env, cwd: ROOT, encoding: "utf8", stdio: "pipe" };
    return execFileSync(`${ROOT}/build/bin/twohop`, command, options);
  }

  /** The rows that the command line gives, to compare the console with. */
  rows(...words) {
    return this.cli(["--json", ...words])
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }

  /** Takes edges such as "a b". */
  ingest(edges, ...flags) {
    this.cli([...flags, "ingest", "--no-header", "-"], `${edges.join("\n")}\n`);
  }
}

let browser;
after(async () => (await browser)?.close());

/** Opens a view. The test fails if the page throws, breaks its policy, writes or looks elsewhere. */
async function open(t, daemon, fragment = "", options = {}) {
  browser ??= chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  const page = await (await browser).newPage(options);
  const faults = [];
  page.setDefaultTimeout(60_000); // Only so that a hang ends.
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => /Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  page.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(daemon.url) || WRITES.test(url)) faults.push(url);
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(daemon.url + fragment);
  return page;
}

/** Waits until the view with this heading has all its answers. */
async function shows(page, heading) {
  await page.getByRole("heading", { level: 1, name: heading, exact: true }).waitFor();
  await page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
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

/** The ids that are drawn in a ring, sorted. */
const ring = (page, hop) =>
  page
    .locator(`.rings a.hop${hop}`)
    .evaluateAll((links) =>
      links.map((a) => new URLSearchParams(a.getAttribute("href").split("?")[1]).get("id")).sort(),
    );

module.exports = { Daemon, assertAccessible, card, figure, open, ring, rowsOf, shows };
