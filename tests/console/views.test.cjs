// Each view shows the right answers, and leads to the others.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const {
  Daemon,
  assertAccessible,
  card,
  figure,
  open,
  ring,
  rowsOf,
  shows,
} = require("./support.cjs");

// a, b and c make a triangle. d is joined to b and c, e to c, and f to d.
const EDGES = ["a b", "a c", "b c", "b d", "c d", "c e", "d f"];

async function smallGraph(t, ...flags) {
  const daemon = await Daemon.start(t, ...flags);
  daemon.ingest(EDGES);
  return daemon;
}

test("the overview says how to fill an empty graph, and then follows it", async (t) => {
  const daemon = await Daemon.start(t);
  const page = await open(t, daemon);
  await page.getByText("twohop ingest edges.csv").waitFor();
  await assertAccessible(page);

  daemon.ingest(EDGES);
  await page.getByRole("link", { name: "f", exact: true }).focus();
  assert.deepEqual(await figure(page, "Edges"), ["7", "undirected"]);
  assert.deepEqual((await rowsOf(page))[0], ["1", "c", "4", "6", "4.5"]);
  await assertAccessible(page);

  daemon.ingest(["f 1", "f 2", "f 3", "f 4", "f 5"]);
  await page.locator("tbody tr:first-child a", { hasText: "f" }).waitFor();
  assert.deepEqual(
    (await rowsOf(page)).map((row) => row[1]),
    daemon.rows("top", "20").map((row) => row.vertex),
  );
  assert.equal(await page.locator(":focus").innerText(), "f");

  await page.getByLabel("Keep up to date").uncheck();
  daemon.ingest(["x y"]);
  await page.locator("#status", { hasText: "13 edges" }).waitFor();
  assert.equal((await figure(page, "Edges"))[0], "12");
});

test("a search shows a vertex, a click moves on, and each has a URL", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon);
  await shows(page, "The graph");
  await page.getByLabel("Vertex id").fill("a");
  await page.getByRole("button", { name: "Show" }).click();
  await shows(page, "a");
  assert.deepEqual(await ring(page, 1), ["b", "c"]);
  assert.deepEqual(await ring(page, 2), ["d", "e"]);
  assert.equal(await page.locator(".edge").count(), 5);
  assert.deepEqual(await page.locator(".legend li").allInnerTexts(), [
    "Hop 1: all 2 neighbours",
    "Hop 2: all 2 vertices",
  ]);
  assert.deepEqual(await figure(page, "Within two hops"), ["5", "exact"]);
  assert.equal((await figure(page, "Centrality"))[0], "3.0");
  assert.deepEqual((await rowsOf(card(page, "Similar")))[0], ["d", "66.7%"]);
  await assertAccessible(page);

  await page.getByLabel("Method").selectOption("resource allocation");
  await page.getByText("0.583").waitFor();
  assert.deepEqual(await rowsOf(card(page, "Recommended")), [
    ["dvia b, c", "0.583"],
    ["evia c", "0.250"],
  ]);

  await page.getByRole("link", { name: "e, hop 2, degree 1" }).locator(".dot").click();
  await shows(page, "e");
  assert.equal(page.url(), `${daemon.url}#/vertex?method=resource-allocation&id=e`);
  await page.reload();
  await shows(page, "e");
  assert.deepEqual(await ring(page, 2), ["a", "b", "d"]);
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
  assert.deepEqual(await card(page, "What they share").locator("li").allTextContents(), [
    "b 3",
    "c 4",
  ]);
  await assertAccessible(page);

  await page.getByLabel("By", { exact: true }).selectOption("all within two hops");
  await page.getByText("5 of 5").waitFor();
  await shows(page, "a and d");
  assert.deepEqual(await figure(page, "Jaccard"), ["83.3%", "exact"]);
});

test("the direction and the hubs to skip hold for the whole view", async (t) => {
  const page = await open(t, await smallGraph(t, "--directed"), "#/vertex?id=f");
  await card(page, "Neighbourhood").getByText("Follow the other one").waitFor();
  await page.getByLabel("Follow").selectOption("edges in");
  await page.getByText("Hop 1").waitFor();
  assert.deepEqual([await ring(page, 1), await ring(page, 2)], [["d"], ["b", "c"]]);

  await page.getByLabel("Skip hubs above").fill("1");
  await page.getByRole("button", { name: "Apply" }).click();
  await page.getByText("Hop 2: 0 vertices").waitFor();
  await shows(page, "f");
  assert.deepEqual(await ring(page, 2), []);
  assert.deepEqual(await figure(page, "Within two hops"), ["2", "exact"]);
});

test("a wrong id, view or option says what to do", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon, "#/vertex?id=A+");
  await page.getByText("No vertex has the id").waitFor();
  assert.deepEqual(await page.locator(".members a").allInnerTexts(), ["a"]);
  await assertAccessible(page);
  daemon.ingest(["f Ada-Lovelace", "e ada2"]);
  for (const [typed, suggested] of [
    ["ADA", ["ada2", "Ada-Lovelace"]],
    ["lovelace, ada", ["Ada-Lovelace"]],
  ]) {
    await page.goto(`${daemon.url}#/vertex?id=${typed}`);
    await shows(page, typed);
    assert.deepEqual(await page.locator(".members a").allInnerTexts(), suggested);
  }
  await page.goto(`${daemon.url}#/compare?u=a&v=nobody`);
  await page.getByText("No vertex has the id nobody").waitFor();
  await page.goto(`${daemon.url}#/constructor`);
  await shows(page, "There is no such view");
  await page.goto(`${daemon.url}#/vertex?id=a&method=magic`);
  await card(page, "Recommended").getByText("Check the options").waitFor();
  await shows(page, "a");
  await assertAccessible(page);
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
  await tabTo(".rings a");
  assert.equal(await page.locator(".readout").innerText(), "c · hop 1 · degree 4");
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
  await page
    .locator("#option-method:focus option[selected]", { hasText: "common" })
    .waitFor({ state: "attached" });
  await page.getByLabel("Compare with").focus();
  await press("f", "Enter");
  await shows(page, `${seen[2]} and f`);
});

test("every view fits a narrow screen", async (t) => {
  const daemon = await smallGraph(t, "--directed");
  const long = "x".repeat(300);
  daemon.ingest([`a ${long}`, `${long} d`]);
  const page = await open(t, daemon, "", { viewport: { width: 320, height: 640 } });
  const views = { "": "The graph", "vertex?id=a": "a", [`compare?u=b&v=${long}`]: `b and ${long}` };
  for (const [view, heading] of Object.entries(views)) {
    await page.goto(`${daemon.url}#/${view}`);
    await shows(page, heading);
    await assertAccessible(page);
  }
});
