// Tokens, hostile ids and pages, and a very large hub.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const {
  assertAccessible,
  card,
  dots,
  figure,
  legend,
  open,
  search,
  shows,
} = require("./support/browser.cjs");
const { Daemon, tempFolder } = require("./support/daemon.cjs");

test("it asks for a token, and a read-only one is enough", async (t) => {
  const folder = tempFolder(t);
  fs.writeFileSync(`${folder}/rw`, "rw-secret");
  fs.writeFileSync(`${folder}/ro`, "ro-secret");
  const writer = `--token-file=${folder}/rw`;
  const daemon = await Daemon.start(t, writer, `--read-only-token-file=${folder}/ro`);
  daemon.ingest(["a b", "b c"], writer);

  const page = await open(t, daemon, "#/vertex?id=a");
  const enter = async (token) => {
    await page.locator("#token:focus").fill(token);
    await page.keyboard.press("Enter");
  };
  await enter("wrong");
  await page.getByText("refused that token").waitFor();
  await assertAccessible(page);
  await enter(" ro-secret ");
  await shows(page, "a");
  await page.reload();
  await shows(page, "a");
  assert.deepEqual(await dots(page, "hop2"), ["c"]);
  assert.equal(await page.locator(".failure").count(), 0);
  assert.doesNotMatch(page.url() + (await page.content()), /secret/);

  await page.getByRole("button", { name: "Forget token" }).click();
  await page.getByText("This daemon needs a token").waitFor();
  assert.equal(await page.evaluate(() => sessionStorage.length + localStorage.length), 0);
});

test("an id made of markup is text in every view", async (t) => {
  const daemon = await Daemon.start(t);
  const markup = `<img src=x onerror="document.title='ran'"></text><script>1</script>`;
  const odd = "a&id=b#c?d+%20/\u202e\n";
  const oddShown = "a&id=b#c?d+%20/\\u202e\\x0a";
  await daemon.insert([
    [markup, "middle"],
    [odd, "middle"],
    ["javascript:1", odd],
  ]);
  daemon.cli(["tag", "<img src=x>", "middle"]);

  const page = await open(t, daemon);
  const showsAsText = async (heading) => {
    await shows(page, heading);
    assert.ok((await page.locator("main").innerText()).includes(markup));
    assert.equal(await page.locator("main :is(img, script), main a:not([href^='#/'])").count(), 0);
    assert.equal(await page.title(), `${heading} · twohop`);
  };
  await showsAsText("The graph");
  await page.getByRole("link", { name: markup }).click();
  await showsAsText(markup);
  assert.deepEqual(await dots(page, "hop2"), [odd]);
  await page.locator(".dots a.hop2 .dot").click();
  await showsAsText(oddShown);
  await page.getByLabel("Compare with").fill(markup);
  await page.keyboard.press("Enter");
  await showsAsText(`${oddShown} and ${markup}`);
  await assertAccessible(page);
  await page.getByLabel("Vertex id").fill("<img");
  await page.getByRole("option", { name: markup }).waitFor();
  await search(page, `${markup}!`);
  await showsAsText(`${markup}!`);

  // Even if the console slipped, its policy would keep the browser from parsing a string.
  const bare = await page.context().browser().newPage();
  await bare.goto(daemon.url);
  await assert.rejects(
    bare.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>")),
    /TrustedHTML/,
  );
  await bare.close();
});

test("a hub with a million neighbours is sampled, and says how", async (t) => {
  const daemon = await Daemon.start(t);
  const leaves = Array.from({ length: 1_000_000 }, (_, i) => `hub ${i}`);
  // The ids from 100000 to 149999 hold most of the first 50,000. Each has a neighbour in the first
  // hop that is far beyond them, and one in the second hop.
  for (let i = 100_000; i < 150_000; ++i) leaves.push(`${i} ${i + 800_000}`, `${i} far${i}`);
  daemon.ingest(leaves);

  const page = await open(t, daemon, "#/vertex?id=hub");
  await shows(page, "hub");
  assert.deepEqual(await figure(page, "Neighbours"), ["1,000,000", "exact"]);
  const [first, second] = await legend(page);
  assert.equal(
    first,
    "Hop 1: 28 of 1,000,000 neighbours, chosen at random from the first 50,000 by id",
  );
  const inner = await dots(page, "hop1");
  const expected = inner.filter((id) => id >= 100_000 && id < 150_000).map((id) => `far${id}`);
  assert.ok(expected.length > 14);
  assert.deepEqual(await dots(page, "hop2"), expected);
  assert.match(second, new RegExp(`^Hop 2: ${expected.length} of `));
  await card(page, "Neighbours").getByRole("button", { name: "Show more" }).click();
  await page.getByText("30 of 1,000,000").waitFor();
  await assertAccessible(page);

  const [within, interval] = await figure(page, "Within two hops");
  const [{ size, lower, upper }] = daemon
    .rows("size", "hub")
    .map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([key, value]) => [key, value.toLocaleString("en")]),
      ),
    );
  assert.equal(within, `≈\u202f${size}`);
  assert.equal(interval, `95% interval: ${lower} to ${upper}`);
  await page.getByLabel("Count exactly").check();
  await page.getByText("1,050,001", { exact: true }).waitFor();

  await page.goto(`${daemon.url}#/vertex?id=7`);
  await shows(page, "7");
  assert.match(await page.locator(".legend .hop2").innerText(), /24 of .*first ids only/);
  assert.equal(await page.locator(".failure").count(), 0);
});

test("a page of another origin cannot change the graph or read it", async (t) => {
  const [daemon, other] = [await Daemon.start(t), await Daemon.start(t)];
  const page = await open(t, other);
  // An error's page has no policy of its own that would stop these requests.
  const foreign = await page.context().browser().newPage();
  await foreign.goto(`${other.url}nothing`);
  const outcomes = await foreign.evaluate(async (url) => {
    const body = '{"edges": {"sources": ["a"], "targets": ["b"]}}';
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    const send = (mode) =>
      fetch(url, { ...request, mode }).then(
        ({ type }) => type,
        () => "blocked",
      );
    return [await send("cors"), await send("no-cors")];
  }, `${daemon.url}twohop.v1.GraphService/Insert`);
  await foreign.close();
  assert.deepEqual(outcomes, ["blocked", "opaque"]);
  assert.equal(daemon.rows("stats")[0].edges, 0);
});
