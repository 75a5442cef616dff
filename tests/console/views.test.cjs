// Each view shows the right answers, and leads to the others.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const {
  assertAccessible,
  becomes,
  card,
  dots,
  figure,
  legend,
  lines,
  open,
  rowsOf,
  shows,
} = require("./support/browser.cjs");
const { Daemon, EDGES, smallGraph } = require("./support/daemon.cjs");

test("the overview follows the graph", async (t) => {
  const daemon = await Daemon.start(t);
  const page = await open(t, daemon);
  await page.getByText("The graph is empty.").waitFor();
  daemon.ingest(EDGES);
  await becomes(async () => (await rowsOf(page))[0], ["1", "c", "4", "6", "4.5"]);
  await becomes(() => figure(page, "Edges"), ["7", "undirected"]);
  assert.equal(await page.locator(".window").count(), 0);
  await assertAccessible(page);
});

test("a search shows a vertex, a click moves on, and each has a URL", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon);
  await shows(page, "The graph");
  await page.getByLabel("Vertex id").fill("a");
  await page.getByRole("button", { name: "Show" }).click();
  await shows(page, "a");
  assert.deepEqual(await dots(page, "hop1"), ["b", "c"]);
  assert.deepEqual(await dots(page, "hop2"), ["d", "e"]);
  assert.equal((await lines(page)).length, 6);
  assert.deepEqual(await legend(page), [
    "Hop 1: all 2 neighbours",
    "Hop 2: all 2 vertices",
    "Within a hop: 1 edge",
  ]);
  assert.deepEqual(await figure(page, "Within two hops"), ["5", "exact"]);
  assert.equal((await figure(page, "Centrality"))[0], "3.0");
  assert.deepEqual((await rowsOf(card(page, "Similar")))[0], ["d", "66.7%"]);
  await assertAccessible(page);

  await page.getByLabel("Method").selectOption("resource allocation");
  await page.getByText("0.583").waitFor();
  assert.deepEqual(await rowsOf(card(page, "Recommended")), [
    ["dvia b c", "0.583"],
    ["evia c", "0.250"],
  ]);

  await page.getByRole("link", { name: "e, hop 2, degree 1" }).locator(".dot").click();
  await shows(page, "e");
  assert.equal(page.url(), `${daemon.url}#/vertex?id=e&method=resource-allocation`);
  await page.reload();
  await shows(page, "e");
  assert.deepEqual(await dots(page, "hop2"), ["a", "b", "d"]);
  await page.goBack();
  await shows(page, "a");

  daemon.ingest(["a z"]);
  await page.getByRole("button", { name: "Refresh" }).click();
  await page.getByText("all 3 neighbours").waitFor();
});

test("two vertices stand side by side with what they share", async (t) => {
  const page = await open(t, await smallGraph(t), "#/vertex?id=a");
  await card(page, "Similar").getByRole("link", { name: "66.7%" }).click();
  await shows(page, "a and d");
  assert.deepEqual(await figure(page, "Neighbours"), ["2", "exact", "3", "exact"]);
  assert.deepEqual(await figure(page, "Shared"), ["2", "exact"]);
  assert.deepEqual(await rowsOf(card(page, "What they share")), [
    ["b", "3"],
    ["c", "4"],
  ]);
  await assertAccessible(page);

  await page.getByLabel("By", { exact: true }).selectOption("all within two hops");
  await page.getByText("5 of 5").waitFor();
  await shows(page, "a and d");
  assert.deepEqual(await figure(page, "Jaccard"), ["83.3%", "exact"]);
});

test("the keyboard alone reaches every view", async (t) => {
  const page = await open(t, await smallGraph(t));
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (selector) => {
    for (let i = 0; !(await page.locator(`${selector}:focus`).count()); ++i) {
      assert.ok(i < 20, `Tab does not reach ${selector}`);
      await press("Tab");
    }
  };
  await shows(page, "The graph");
  await press("/", "e", "Enter");
  await shows(page, "e");
  await tabTo(".dots a");
  assert.deepEqual(await page.locator(".readout > *").allInnerTexts(), ["c", "hop 1 · degree 4"]);
  await press("ArrowUp");
  const seen = [];
  for (let i = 0; i < 3; ++i) {
    await press("ArrowRight");
    seen.push(await page.locator(".readout bdi").innerText());
  }
  assert.deepEqual([...seen].sort(), ["a", "b", "d"]);
  await press("Enter");
  await shows(page, seen[2]);
  assert.equal(await page.locator("h1:focus").count(), 1);

  await tabTo("#option-method");
  await press("ArrowDown");
  await page.waitForURL("**method=common-neighbours");
  await page.getByLabel("Compare with").focus();
  await press("f", "Enter");
  await shows(page, `${seen[2]} and f`);
});

test("every view fits a narrow screen", async (t) => {
  const daemon = await smallGraph(t, "--directed");
  const long = "x".repeat(300);
  daemon.ingest([`a ${long}`, `${long} d`]);
  for (const tag of ["short", long.slice(0, 64)]) daemon.cli(["tag", tag, "b"]);
  const page = await open(t, daemon, "", { viewport: { width: 320, height: 640 } });
  const views = {
    "": "The graph",
    "vertex?id=a": "a",
    [`compare?u=b&v=${long}`]: `b and ${long}`,
    "vertex?id=xx": "xx",
  };
  for (const [view, heading] of Object.entries(views)) {
    await page.goto(`${daemon.url}#/${view}`);
    await shows(page, heading);
    await assertAccessible(page);
  }
});
