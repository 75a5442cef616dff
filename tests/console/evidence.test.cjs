// What an investigator needs: tags, the edges of a ring, relations, paths, and a file of it all.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const {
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
  rowsOf,
  settled,
  shows,
  visit,
} = require("./support/browser.cjs");
const { Daemon, accounts, each, fraudRing } = require("./support/daemon.cjs");

const RING = "#/vertex?id=acct:12&direction=both";

test("tagged vertices are marked everywhere, with their share", async (t) => {
  const daemon = await fraudRing(t);
  daemon.cli(["tag", "staff", "acct:11", "acct:13", "acct:15"]);
  const page = await open(t, daemon, RING);
  await shows(page, "acct:12 fraud");
  assert.deepEqual(await dots(page, "tagged"), ["acct:15", "acct:31"]);
  assert.deepEqual(await figure(page, "Tagged fraud"), ["14.3%", "2 of 14 within two hops"]);
  assert.deepEqual(await rowsOf(card(page, "Tagged nearby")), [
    ["acct:15 fraud staff", "2", "1"],
    ["acct:31 fraud", "2", "4"],
  ]);
  assert.deepEqual((await rowsOf(card(page, "Similar")))[0], ["acct:31 fraud", "50.0%"]);
  await assertAccessible(page);

  await page.getByLabel("Tag", { exact: true }).selectOption("staff");
  await settled(page);
  assert.deepEqual(await dots(page, "tagged"), ["acct:11", "acct:13", "acct:15"]);
  assert.equal((await figure(page, "Tagged staff"))[0], "21.4%");

  await visit(page, "#/");
  assert.equal((await rowsOf(page))[0][1], "acct:12 fraud");
});

test("a drawing that leaves vertices out keeps a few tagged ones, and is not overrun by many", async (t) => {
  const daemon = await Daemon.start(t);
  daemon.ingest(each(1000, (i) => [`hub n${i}`, `n${i} far${i}`]));
  daemon.cli(["tag", "few", "n299", "far7"]);
  daemon.cli(["tag", "many", ...each(50, (i) => `n${20 * i}`)]);
  const page = await open(t, daemon, "#/vertex?id=hub");
  await shows(page, "hub");
  assert.deepEqual(await dots(page, "tagged"), ["far7", "n299"]);
  assert.equal((await legend(page)).at(-1), "Tagged few: 2, the nearest chosen on purpose");
  await visit(page, "#/vertex?id=hub&tag=many");
  const { length } = await dots(page, "tagged");
  assert.ok(length >= 7 && length < 14, `${length} of 28`);
});

test("a tagged count is marked as an estimate only if it is one", async (t) => {
  const daemon = await Daemon.start(t);
  daemon.ingest(each(4, (h) => [`me h${h}`, ...each(20_000, (i) => `h${h} ${h * 15_000 + i}`)]));
  daemon.cli(["tag", "few", "7"]);
  daemon.cli(["tag", "many", "--from", "-"], each(30_000, (i) => 2 * i).join("\n"));
  const page = await open(t, daemon, "#/vertex?id=me");
  await shows(page, "me");
  assert.match((await figure(page, "Tagged few"))[1], /^1 of ≈/);
  await visit(page, "#/vertex?id=me&tag=many");
  const [row] = daemon.rows("size", "me", "--tagged=many");
  const [count, size, lower, upper] = ["tagged", "size", "tagged_lower", "tagged_upper"].map(
    (key) => row[key].toLocaleString("en"),
  );
  assert.equal(
    (await figure(page, "Tagged many"))[1],
    `≈\u202f${count} of ≈\u202f${size}; 95% interval: ${lower} to ${upper}`,
  );
});

test("every edge among the drawn vertices is a line, which runs the way of the edge", async (t) => {
  const daemon = await fraudRing(t);
  // These close rings in the first hop and in the second, and lead back to the middle.
  daemon.ingest(["acct:50 acct:90", "acct:32 acct:31", "acct:99 acct:12"]);
  const page = await open(t, daemon, RING);
  for (const width of [1280, 390]) {
    await page.setViewportSize({ width, height: 800 });
    for (const direction of ["out", "both"]) {
      await visit(page, `#/vertex?id=acct:12&direction=${direction}`);
      const edges = daemon.rows("subgraph", "acct:12", `--direction=${direction}`);
      await becomes(
        () => lines(page),
        edges.map(({ source, target }) => `${source} ${target}`).sort(),
      );
    }
    assert.deepEqual(await lines(page, ".within"), [
      "acct:13 acct:14",
      "acct:32 acct:31",
      "acct:50 acct:90",
      "acct:90 acct:99",
    ]);
  }
  assert.ok((await legend(page)).includes("Within a hop: 4 edges"));
  const arrows = await page
    .locator(".arrows")
    .evaluateAll((all) => all.map((one) => one.getAttribute("d")));
  assert.equal(arrows.join("").match(/Z/g).length, (await lines(page)).length);
});

test("if the daemon refuses to list those edges, the drawing has its branches and says so", async (t) => {
  const daemon = await Daemon.start(t, "--max-exact-work=500");
  daemon.ingest(["a b", "b hub", ...each(1000, (i) => `hub ${i}`)]);
  const page = await open(t, daemon, "#/vertex?id=a");
  await shows(page, "a");
  assert.deepEqual(await lines(page), ["a b", "b hub"]);
  assert.match((await legend(page))[2], /^Within a hop: not drawn/);
});

test("a skipped hub is marked, and every list agrees with the command line", async (t) => {
  const daemon = await accounts(t);
  const page = await open(t, daemon, "#/vertex?id=acct:12");
  await apply(page, { "Skip hubs above": "5" });
  assert.deepEqual(await dots(page, "skipped"), ["addr:office"]);
  assert.deepEqual(await dots(page, "hop2"), ["acct:31", "acct:32"]);
  assert.deepEqual((await rowsOf(card(page, "Neighbours")))[0], ["addr:office skipped hub", "8"]);
  for (const [name, ...words] of [
    ["Similar", "similar", "--set=n1"],
    ["Recommended", "recommend"],
    ["Second hop", "neighbours", "--set=l2"],
  ]) {
    assert.deepEqual(
      await idsOf(card(page, name)),
      daemon.ids(...words, "acct:12", "--max-degree=5"),
    );
  }
  await assertAccessible(page);
});

test("a comparison lists as many as it says are shared", async (t) => {
  const page = await open(t, await accounts(t), "#/compare?u=acct:12&v=acct:11&max-degree=5");
  await shows(page, "acct:12 and acct:11");
  assert.deepEqual(await figure(page, "Shared"), ["1", "exact"]);
  assert.deepEqual(await rowsOf(card(page, "What they share")), [["addr:office skipped hub", "8"]]);
  for (const set of ["n1", "b2", "l2"]) {
    for (const paths of ["", "max-degree=5", "through=card:"]) {
      await visit(page, `#/compare?u=acct:12&v=acct:11&set=${set}&${paths}`);
      const listed = await idsOf(card(page, "What they share"));
      assert.equal((await figure(page, "Shared"))[0], String(listed.length), `${set} ${paths}`);
    }
  }
});

test("relations choose the paths and the vertices that are listed", async (t) => {
  const page = await open(t, await fraudRing(t), RING);
  for (const relation of ["card:", "device:"]) {
    await page.getByLabel(relation, { exact: true }).check();
    await settled(page);
  }
  assert.equal(await page.getByLabel("Go through").inputValue(), "device:,card:");
  assert.deepEqual(await dots(page, "hop2"), ["acct:31", "acct:32"]);
  assert.deepEqual(await dots(page, "skipped"), ["acct:50", "acct:90", "addr:office"]);
  assert.deepEqual(await rowsOf(card(page, "Second hop")), [
    ["acct:31 fraudvia card:7 device:3", "4"],
    ["acct:32via device:3", "2"],
  ]);

  await apply(page, { "List only": "acct:" });
  assert.deepEqual(await figure(page, "Tagged fraud"), ["20.0%", "1 of 5 within two hops"]);
  assert.deepEqual(await idsOf(card(page, "Neighbours")), ["acct:50", "acct:90"]);

  await apply(page, { "Go through": "crad:, device:" });
  assert.deepEqual(await page.locator(".caution").allInnerTexts(), [
    "No id that the query met starts with 'crad:'.",
  ]);
  assert.deepEqual(await dots(page, "hop2"), ["acct:31", "acct:32"]);
});

test("the table of the second hop holds all of it, and the ways to each vertex", async (t) => {
  const daemon = await Daemon.start(t);
  daemon.ingest([...each(5, (i) => [`me n${i}`, `n${i} close`]), ...each(50, (i) => `n0 far${i}`)]);
  const page = await open(t, daemon, "#/vertex?id=me");
  const table = card(page, "Second hop");
  for (const shown of ["15 of 51", "30 of 51"]) {
    await table.getByText(shown).waitFor();
    await table.getByRole("button", { name: "Show more" }).click();
  }
  await becomes(() => idsOf(table), daemon.ids("neighbours", "me", "--set=l2"));
  assert.match((await rowsOf(table))[0][0], /^closevia( n\d){3} and 2 more$/);
  assert.equal(await page.locator(".panel:focus").count(), 1);
});

test("a list stops growing at a length that a page can hold", async (t) => {
  const daemon = await Daemon.start(t);
  daemon.ingest(each(2000, (i) => `hub ${i}`));
  const page = await open(t, daemon, "#/vertex?id=hub");
  const list = card(page, "Neighbours");
  for (let rows = 15; rows < 960; rows *= 2) {
    await list.getByText(`${rows} of 2,000`).waitFor();
    await list.getByText("Show more").click();
  }
  await list.getByText("The command line lists more.").waitFor();
  assert.equal((await idsOf(list)).length, 960);
  assert.equal(await list.getByText("Show more").count(), 0);
});

test("a comparison shows a shortest path, or why there is none", async (t) => {
  const daemon = await fraudRing(t);
  const page = await open(t, daemon, "#/compare?u=acct:33&v=acct:12");
  await page
    .getByText("No path leads from the first to the second. Try following edges both ways.")
    .waitFor();
  await page.getByLabel("Follow").selectOption("both ways");
  await settled(page);
  await apply(page, { "Go through": "device:,acct:" });
  assert.deepEqual(await page.locator(".path li").allInnerTexts(), [
    "acct:33",
    "device:8",
    "acct:31 fraud",
    "acct:90",
    "acct:12 fraud",
  ]);
  await page.getByText("4 hops").waitFor();
  await assertAccessible(page);
});

async function download(page) {
  const started = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download subgraph" }).click();
  const file = await started;
  return { name: file.suggestedFilename(), text: fs.readFileSync(await file.path(), "utf8") };
}

test("the download is what the command line writes for a spreadsheet", async (t) => {
  const daemon = await fraudRing(t);
  const page = await open(t, daemon, RING);
  await apply(page, { "Skip hubs above": "5" });
  const paths = ["--direction=both", "--max-degree=5"];
  assert.deepEqual(await download(page), {
    name: "subgraph-acct-12.csv",
    text: daemon.cli(["--csv", "subgraph", "acct:12", ...paths]),
  });
  await visit(page, "#/compare?u=acct:33&v=acct:12&direction=both&max-degree=5");
  assert.equal(
    (await download(page)).text,
    daemon.cli(["--csv", "subgraph", "acct:33", "acct:12", ...paths]),
  );
});

test("an id in the download is never a formula, nor a part of its path", async (t) => {
  const daemon = await Daemon.start(t);
  const ids = ["=1+1", " @a", "+1", "-1", "'q", 'x,"y"', "a;b", "\t=2", "a\nb\u202e\u200e"];
  await daemon.insert(ids.map((id) => ["../é", id]));
  const page = await open(t, daemon, "#/vertex?id=../é");
  const { name, text } = await download(page);
  assert.equal(name, "subgraph-é.csv");
  assert.equal(text, daemon.cli(["--csv", "subgraph", "../é"]));
  assert.match(text, /'=1\+1/);
  await page.getByText("Saved 9 edges.").waitFor();
});
