// The reader's place is kept: scroll, focus, selection, typed text, a pause, and longer lists.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const {
  assertAccessible,
  becomes,
  card,
  dots,
  figure,
  idsOf,
  open,
  poll,
  settled,
  shows,
  visit,
} = require("./support/browser.cjs");
const { Daemon, each, smallGraph } = require("./support/daemon.cjs");

const WHEEL = each(40, (i) => [`hub n${i}`, `n${i} n${(i + 1) % 40}`, `n${i} far${i}`]);
const viewport = { width: 1280, height: 500 };

async function wheel(t) {
  const daemon = await Daemon.start(t);
  daemon.ingest(WHEEL);
  return daemon;
}

const placeOf = (page) =>
  page.evaluate(() => ({
    scroll: scrollY,
    focus: document.activeElement.id || document.activeElement.textContent,
    selection: getSelection().toString(),
    typed: [...document.querySelectorAll("input")].map((box) =>
      box.type === "checkbox" ? box.checked : box.value,
    ),
    rows: document.querySelectorAll("[aria-label='Second hop'] tbody tr").length,
  }));

const select = (locator) =>
  locator.evaluate(({ firstChild: text }) =>
    getSelection().setBaseAndExtent(text, 0, text, text.length),
  );

/** Does all that a reader can to the page of the hub, and returns their place. */
async function settleIn(page, focus) {
  await shows(page, "hub");
  await page.getByLabel("Compare with").fill("half typed");
  await page.getByLabel("Skip hubs above").fill("77");
  await card(page, "Second hop").getByRole("button", { name: "Show more" }).click();
  await card(page, "Second hop").getByText("30 of 40").waitFor();
  await focus.focus();
  await select(card(page, "Second hop").getByText("far12", { exact: true }));
  await page.evaluate(() => scrollTo(0, 150));
  const place = await placeOf(page);
  assert.deepEqual([place.scroll, place.selection, place.rows], [150, "far12", 30]);
  return place;
}

test("Down goes through each method in turn, and nothing else moves", async (t) => {
  const page = await open(t, await wheel(t), "#/vertex?id=hub", { viewport });
  const menu = page.getByLabel("Method");
  const place = await settleIn(page, menu);
  const asked = new Set();
  page.on(
    "request",
    (request) => request.method() === "POST" && asked.add(request.url().split("/").at(-1)),
  );
  for (const method of [
    "common-neighbours",
    "adamic-adar",
    "resource-allocation",
    "jaccard",
    "three-hop",
  ]) {
    await page.keyboard.press("ArrowDown");
    await page.waitForURL(`**method=${method}`);
    await settled(page);
    assert.equal(await menu.inputValue(), method);
    assert.deepEqual(await placeOf(page), place);
  }
  assert.deepEqual([...asked].filter((name) => name !== "Stats").sort(), ["Recommend", "Tags"]);

  await page.goBack();
  await becomes(() => menu.inputValue(), "jaccard");
  assert.deepEqual(await placeOf(page), place);
});

test("Back and Forward find each page as it was left", async (t) => {
  const page = await open(t, await wheel(t), "#/vertex?id=hub", { viewport });
  const place = await settleIn(page, card(page, "Neighbours").getByRole("link", { name: "n11" }));
  await page.keyboard.press("Enter");
  await shows(page, "n11");
  assert.equal(await page.evaluate(() => scrollY), 0);
  await page.evaluate(() => scrollTo(0, 90));
  await page.goBack();
  await shows(page, "hub");
  assert.deepEqual(await placeOf(page), place);
  await page.goForward();
  await shows(page, "n11");
  assert.equal(await page.evaluate(() => scrollY), 90);
});

test("a page that was left before its answers came gets them on return", async (t) => {
  const page = await open(t, await smallGraph(t));
  await shows(page, "The graph");
  await page.route("**/Similar", () => {});
  const asked = page.waitForRequest("**/Similar");
  await page.getByRole("link", { name: "a", exact: true }).click();
  await asked;
  await page.goBack();
  await shows(page, "The graph");
  await page.unroute("**/Similar");
  await page.goForward();
  await shows(page, "a");
  assert.deepEqual(await idsOf(card(page, "Similar")), ["d", "e"]);
});

test("a vertex stays as it is through a restart, and Refresh keeps the place", async (t) => {
  const daemon = await wheel(t);
  const page = await open(t, daemon, "#/vertex?id=hub", { viewport });
  const place = await settleIn(page, page.getByLabel("Method"));
  await daemon.kill();
  await poll(page);
  await page.getByRole("alert").getByText("does not answer").waitFor();
  await daemon.launch();
  daemon.ingest([...WHEEL, "hub new"]);
  await poll(page);
  await page.locator("#status", { hasText: "121 edges" }).waitFor();
  assert.deepEqual(await placeOf(page), place);
  assert.equal((await figure(page, "Neighbours"))[0], "40");

  await page.getByRole("button", { name: "Refresh" }).dispatchEvent("click");
  await becomes(() => figure(page, "Neighbours"), ["41", "exact"]);
  await settled(page);
  assert.deepEqual(await placeOf(page), place);
});

test("a change of option leaves no answer older than the others", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon, "#/vertex?id=a");
  await shows(page, "a");
  daemon.ingest(["a z"]);
  await page.getByText("The graph has changed").waitFor();
  await page.getByLabel("Method").selectOption("Jaccard");
  await becomes(() => dots(page, "hop1"), ["b", "c", "z"]);
});

test("a live update moves rows, and the focus and the selection go with them", async (t) => {
  const daemon = await wheel(t);
  const page = await open(t, daemon, "", { viewport });
  await shows(page, "The graph");
  const id = (await idsOf(page))[9];
  await page.getByLabel("Vertex id").fill("half typed");
  await page.getByRole("link", { name: id, exact: true }).focus();
  await select(page.getByText(id, { exact: true }));
  await page.evaluate(() => scrollTo(0, 400));
  const place = await placeOf(page);
  daemon.ingest(each(60, (i) => `${id} more${i}`));
  await becomes(() => idsOf(page), daemon.ids("top", "20"));
  assert.ok((await idsOf(page)).indexOf(id) < 2);
  assert.deepEqual(await placeOf(page), { ...place, scroll: 400, focus: id, selection: id });
});

test("a pause lasts through Back and a restart", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon);
  await shows(page, "The graph");
  await page.getByLabel("Keep up to date").uncheck();
  const before = await idsOf(page);
  await visit(page, "#/vertex?id=a");
  await page.goBack();
  await daemon.kill();
  await poll(page);
  await page.getByText("Not connected").waitFor();
  await daemon.launch();
  daemon.ingest(["x y"]);
  await page.locator("#status", { hasText: "1 edge" }).waitFor();
  assert.deepEqual(await idsOf(page), before);
  assert.equal((await figure(page, "Edges"))[0], "7");
  await page.getByLabel("Keep up to date").check();
  await becomes(() => idsOf(page), ["x", "y"]);
});

test("when the daemon goes, one notice is in sight, and what failed returns with it", async (t) => {
  const daemon = await wheel(t);
  const page = await open(t, daemon, "", { viewport });
  await shows(page, "The graph");
  await page.evaluate(() => scrollTo(0, 400));
  await daemon.kill();
  const notice = page.getByRole("alert");
  await notice.getByText("Check that twohopd is running").waitFor();
  const { y, height } = await notice.boundingBox();
  assert.ok(y >= 0 && y + height <= viewport.height);
  assert.equal((await idsOf(page)).length, 20);
  assert.equal(
    await page.locator("main").evaluate((main) => getComputedStyle(main).filter),
    "grayscale(1)",
  );
  await assertAccessible(page);

  await visit(page, "#/vertex?id=hub");
  assert.equal(await page.getByText("does not answer").count(), 1);
  await page.context().setOffline(true); // So that the page does not see the graph while it is empty.
  await daemon.launch();
  daemon.ingest(["hub x"]);
  await page.context().setOffline(false);
  await becomes(() => dots(page, "hop1"), ["x"]);
  assert.equal(await notice.textContent(), "");
});

test("the ranking returns after a failure that no poll saw", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon, "#/vertex?id=a");
  await shows(page, "a");
  await page.route("**/Top", (route) => route.abort("connectionrefused"));
  await visit(page, "#/");
  await page.getByRole("alert").getByText("does not answer").waitFor();
  await page.unroute("**/Top");
  await becomes(() => idsOf(page), daemon.ids("top", "20"));
  assert.equal(await page.getByRole("alert").textContent(), "");
});
