// Finding a vertex by any part of its id.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const {
  assertAccessible,
  becomes,
  dots,
  idsOf,
  open,
  rowsOf,
  search,
  shows,
  visit,
} = require("./support/browser.cjs");
const { Daemon, each, smallGraph } = require("./support/daemon.cjs");

async function heroes(t) {
  const daemon = await Daemon.start(t);
  await daemon.insert([
    ...each(3, (i) => [["IRON MAN / TONY STARK", `issue ${i}`]]),
    ["STARK, MARIA", "issue 0"],
    ["STARKOVSKY", "issue 0"],
    ["BLACK PANTHER", "issue 1"],
    ["24-HOUR MAN", "an island"],
    ...each(40, (i) => [[`guard ${i}`, "issue 2"]]),
  ]);
  return daemon;
}

const matches = (page) => page.getByRole("listbox").locator(".id").allInnerTexts();

test("the search lists the best matches as one types, and how many more there are", async (t) => {
  const daemon = await heroes(t);
  const page = await open(t, daemon);
  await shows(page, "The graph");
  const box = page.getByLabel("Vertex id");
  for (const [typed, expected] of Object.entries({
    panther: ["BLACK PANTHER"],
    " 24-hour man ": ["24-HOUR MAN"],
    stark: ["IRON MAN / TONY STARK", "STARK, MARIA", "STARKOVSKY"],
    UARD: daemon.ids("find", "UARD"),
  })) {
    await box.fill(typed);
    await becomes(() => matches(page), expected);
  }
  await page.getByText("30 more ids match.").waitFor();
  await page.keyboard.press("ArrowDown");
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  assert.deepEqual(await matches(page), []);
  await box.fill("thor");
  await page.getByText("No id holds that text.").waitFor();

  await box.fill("stark");
  await page.getByRole("option", { name: "STARKOVSKY" }).waitFor();
  for (const key of ["ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await shows(page, "STARK, MARIA");
  await box.fill("panth");
  await page.getByRole("option", { name: "BLACK PANTHER degree 1" }).click();
  await shows(page, "BLACK PANTHER");
  assert.equal(await box.inputValue(), "");
});

test("text that is no id leads to a page of all its matches", async (t) => {
  const daemon = await heroes(t);
  const page = await open(t, daemon);
  await search(page, "Guard");
  await page.getByText("25 more ids match.").waitFor();
  assert.deepEqual((await rowsOf(page))[0], ["guard 0", "1"]);
  await assertAccessible(page);
  await page.getByRole("button", { name: "Show more" }).click();
  await becomes(() => idsOf(page), daemon.ids("find", "Guard", "-n", "30"));
  await page.getByRole("link", { name: "guard 12" }).click();
  await shows(page, "guard 12");
});

test("a search that stopped early says so", async (t) => {
  const page = await open(t, await heroes(t));
  // The usual budget would take a graph of many millions.
  await page.route("**/Find", (route) =>
    route.continue({ postData: { ...route.request().postDataJSON(), budget: 5 } }),
  );
  await page.getByLabel("Vertex id").fill("guard");
  await page.getByText(/^The search stopped early, with [0-5] match/).waitFor();
  await page.keyboard.press("Enter");
  await page.getByRole("main").getByText("stopped early").waitFor();
});

test("a near miss keeps the comparison, on either side", async (t) => {
  const page = await open(t, await heroes(t), "#/vertex?id=STARKOVSKY&set=b2");
  await page.getByLabel("Compare with").fill("maria");
  await page.getByRole("option", { name: "STARK, MARIA" }).click();
  await shows(page, "STARKOVSKY and STARK, MARIA");

  await page.getByLabel("Compare with").fill("panther");
  await page.keyboard.press("Enter");
  await page.getByText("No vertex has the id panther").waitFor();
  await page.getByRole("link", { name: "BLACK PANTHER" }).click();
  await shows(page, "STARKOVSKY and BLACK PANTHER");
  assert.equal(await page.getByLabel("By", { exact: true }).inputValue(), "b2");

  await visit(page, "#/compare?u=tony&v=STARKOVSKY");
  await page.getByRole("link", { name: "TONY STARK" }).click();
  await shows(page, "IRON MAN / TONY STARK and STARKOVSKY");
});

test("a search for the id on screen asks again", async (t) => {
  const daemon = await smallGraph(t);
  const page = await open(t, daemon, "#/vertex?id=z");
  await page.getByText("No vertex has the id z").waitFor();
  for (const neighbours of [["a"], ["a", "b"]]) {
    daemon.ingest([`z ${neighbours.at(-1)}`]);
    await search(page, "z");
    await becomes(() => dots(page, "hop1"), neighbours);
    assert.ok(await page.getByText("The graph has changed").isHidden());
  }
});
