// Each option in a URL works, or is explained once.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const {
  apply,
  assertAccessible,
  card,
  dots,
  figure,
  open,
  rowsOf,
  settled,
  shows,
  visit,
} = require("./support/browser.cjs");
const { Daemon, each, smallGraph } = require("./support/daemon.cjs");

const remarks = (page) => page.locator(".caution, .failure p").allInnerTexts();

test("the direction and the hubs to skip hold for the whole view", async (t) => {
  const page = await open(t, await smallGraph(t, "--directed"), "#/vertex?id=f");
  await card(page, "Neighbourhood").getByText("Follow the other one").waitFor();
  await page.getByLabel("Follow").selectOption("edges in");
  await settled(page);
  assert.deepEqual([await dots(page, "hop1"), await dots(page, "hop2")], [["d"], ["b", "c"]]);

  await apply(page, { "Skip hubs above": "1" });
  assert.deepEqual(await dots(page, "hop2"), []);
  assert.deepEqual(await figure(page, "Within two hops"), ["2", "exact"]);
});

test("a default may be spelt out, and a degree may have an exponent", async (t) => {
  const query = "direction=out&set=n1&method=auto&max-degree=1e3&exact=no";
  const page = await open(t, await smallGraph(t, "--directed"), `#/vertex?id=a&${query}`);
  await shows(page, "a");
  assert.deepEqual(await remarks(page), []);
  const menus = await page
    .locator("select")
    .evaluateAll((all) => all.map(({ value, length }) => [value, length]));
  assert.deepEqual(menus, [
    ["out", 3],
    ["auto", 6],
    ["n1", 3],
  ]);
  assert.equal(await page.getByLabel("Skip hubs above").inputValue(), "1000");
  assert.equal(await page.getByLabel("Count exactly").isChecked(), false);

  await apply(page, { "Skip hubs above": "1e0" });
  assert.deepEqual(await dots(page, "skipped"), ["b", "c"]);
});

test("a bad option is explained once, and goes no further", async (t) => {
  const page = await open(t, await smallGraph(t));
  for (const [option, reason] of Object.entries({
    "direction=in": "this graph is undirected",
    "max-degree=1.5": "it must be a whole number, such as 100",
    "max-degree=1e30": "it must be a whole number, such as 100",
    "set=constructor": "it may be n1, b2 or l2",
    "exact=maybe": "it may be no or yes",
    "tag=fraud": "no id has that tag",
  })) {
    for (const view of ["compare?u=a&v=d", "vertex?id=a"]) {
      await visit(page, `#/${view}&${option}`);
      assert.deepEqual(await remarks(page), [`The option ${option} is ignored: ${reason}.`]);
    }
    assert.deepEqual(await dots(page, "hop2"), ["d", "e"]);
  }
  await assertAccessible(page);
  await card(page, "Neighbours").getByRole("link", { name: "b" }).click();
  await shows(page, "b");
  assert.deepEqual(await remarks(page), []);
});

test("what the daemon refuses fails once", async (t) => {
  const page = await open(t, await smallGraph(t), "#/vertex?id=a");
  for (const query of [`id=a&through=${each(33, (i) => `p${i}:`)}`, `id=${"x".repeat(1025)}`]) {
    await visit(page, `#/vertex?${query}`);
    assert.equal((await remarks(page)).length, 1);
    await page.getByText("Check the options in this page's address.").waitFor();
  }
  await assertAccessible(page);
});

test("a URL with no id, or no view, says what to do", async (t) => {
  const page = await open(t, await smallGraph(t), "#/vertex");
  await shows(page, "Which vertex?");
  await visit(page, "#/constructor");
  await shows(page, "There is no such view");
  await visit(page, "#/compare");
  for (const [label, id] of Object.entries({ "First vertex": "a", "Compare with": "d" })) {
    assert.deepEqual(await remarks(page), []);
    await page.getByLabel(label).fill(id);
    await page.keyboard.press("Enter");
  }
  await shows(page, "a and d");
});

test("counting exactly covers Similar, goes on to a comparison, and can be turned off", async (t) => {
  const daemon = await Daemon.start(t);
  // Each of the two has several large neighbours, so that a search is not cheap.
  const hubs = each(4, (h) => each(6000, (i) => `h${h} ${h * 4000 + i}`));
  daemon.ingest([...hubs, "u h0", "u h1", "u h2", "v h1", "v h2", "v h3"]);
  const page = await open(t, daemon, "#/vertex?id=u&set=b2");
  const estimates = async (within = page.locator("main")) =>
    (await within.innerText()).includes("≈");
  await shows(page, "u");
  assert.ok(await estimates(card(page, "Similar")));
  assert.match((await figure(page, "Within two hops"))[1], /^95% interval/);

  await page.getByLabel("Count exactly").check();
  await settled(page);
  assert.equal(await estimates(), false);
  assert.deepEqual(await figure(page, "Within two hops"), ["14,005", "exact"]);
  assert.equal((await rowsOf(card(page, "Similar"))).length, 10);

  await page.getByLabel("Compare with").fill("v");
  await page.keyboard.press("Enter");
  await shows(page, "u and v");
  assert.equal(await estimates(), false);
  await page.getByLabel("Count exactly").uncheck();
  await settled(page);
  assert.ok(await estimates(card(page, "Overlap")));
});
