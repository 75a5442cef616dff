// One pass through the views in Firefox. Playwright drives only a build of its own, so this uses
// Puppeteer, over WebDriver BiDi.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const puppeteer = require("puppeteer-core");
const { becomes } = require("./support/browser.cjs");
const { fraudRing } = require("./support/daemon.cjs");

test("every view works in Firefox", async (t) => {
  const daemon = await fraudRing(t);
  const executablePath = process.env.FIREFOX ?? "/usr/bin/firefox-esr";
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  await page.setViewport({ width: 1280, height: 700 });
  const texts = (selector) => page.$$eval(selector, (all) => all.map((one) => one.textContent));
  const has = async (selector, expected) => {
    await becomes(() => texts(selector), expected);
    await becomes(() => texts("[aria-busy=true], .failure"), []);
  };
  const paths = ["--direction=both"];

  await page.goto(daemon.url);
  await has("tbody .id", daemon.ids("top", "20"));

  await page.type("#find", "T:12");
  await has("#find-matches .id", ["acct:12"]);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await has("h1", ["acct:12 fraud"]);
  await page.select("#option-direction", "both");
  await has(
    "[aria-label='Second hop'] span > a",
    daemon.ids("neighbours", "acct:12", "--set=l2", ...paths),
  );
  assert.deepEqual((await texts(".dots a.tagged text")).sort(), ["acct:15", "acct:31"]);

  await page.focus("#option-method");
  for (const method of ["common-neighbours", "adamic-adar"]) {
    await page.keyboard.press("ArrowDown");
    await becomes(() => page.evaluate(() => location.hash.split("method=")[1]), method);
  }
  await has(
    "[aria-label=Recommended] span > a",
    daemon.ids("recommend", "acct:12", "--method=adamic-adar", ...paths),
  );

  await page.hover(".dots [data-key='acct:31'] .dot");
  await has(".readout", ["acct:31 fraudhop 2 · degree 4"]);
  await page.evaluate(() => scrollTo(0, 250));
  await page.click(".dots [data-key='acct:31'] .dot");
  await has("h1", ["acct:31 fraud"]);
  await page.evaluate(() => history.back());
  await has("h1", ["acct:12 fraud"]);
  assert.equal(await page.evaluate(() => scrollY), 250);

  await page.type("#other", "acct:33");
  await page.keyboard.press("Enter");
  await has(".path .id", daemon.ids("path", "acct:12", "acct:33", ...paths));
  assert.deepEqual(faults, []);
});
