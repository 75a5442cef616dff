// When there is nothing to show, the console gives the true reason, and advice that works.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { test } = require("node:test");
const {
  assertAccessible,
  becomes,
  card,
  idsOf,
  open,
  shows,
  visit,
} = require("./support/browser.cjs");
const { Daemon, each, fraudRing, tempFolder } = require("./support/daemon.cjs");

/** Runs the command on the page, and waits for its edges to show. */
async function runCommand(page, input) {
  execFileSync("bash", ["-c", await page.locator("pre").innerText()], { input, stdio: "pipe" });
  await becomes(() => idsOf(page), ["grace", "ada", "alan"]);
}

test("the command for an empty graph works as shown", async (t) => {
  const daemon = await Daemon.start(t);
  const page = await open(t, daemon);
  await page.getByText(`twohop --server ${daemon.address} ingest edges.csv`).waitFor();
  await assertAccessible(page);
  await runCommand(page, "");
});

test("with tokens, that command asks for one", async (t) => {
  const file = `${tempFolder(t)}/tokens`;
  fs.writeFileSync(file, "rw-secret");
  const page = await open(t, await Daemon.start(t, `--token-file=${file}`));
  await page.getByLabel("Token").fill("rw-secret");
  await page.keyboard.press("Enter");
  await page.getByText(/twohop --server [\d.:]+ --token-file FILE ingest edges.csv/).waitFor();
  assert.doesNotMatch(await page.content(), /secret/);
  await runCommand(page, "rw-secret\n");
});

test("every view names the window, and an id that is not there may have expired", async (t) => {
  const page = await open(t, await fraudRing(t));
  for (const view of [
    "",
    "vertex?id=acct:12",
    "compare?u=acct:12&v=acct:31",
    "vertex?id=acct:40",
  ]) {
    await visit(page, `#/${view}`);
    assert.equal(
      await page.locator(".window").innerText(),
      "Window: 30 days up to 2026-04-09 00:00:00 UTC, by the event clock, which follows the edges' times.",
    );
  }
  await page.getByText("No vertex in the window has the id acct:40").waitFor();
  await page.getByText(/before 2026-03-\d\d .* have expired/).waitFor();
});

test("a file that was all late leaves an empty window, and not an empty graph", async (t) => {
  const daemon = await Daemon.start(t, "--window=1h");
  daemon.cli(["ingest", "-"], "source,target,time\na,b,2001-01-01\n");
  const page = await open(t, daemon);
  await page.getByText(/^The window holds no edges.*dropped as late.*--clock event/).waitFor();
  assert.match(
    await page.locator(".window").innerText(),
    /^Window: 1 hour up to 20.* UTC, by the wall clock/,
  );

  const unstarted = await open(t, await Daemon.start(t, "--window=1h", "--clock=event"));
  await unstarted.getByText(/^Window: 1 hour, by the event clock.*has not started/).waitFor();
  await runCommand(unstarted, "");
});

test("a walk that runs out of budget gives that as its reason", async (t) => {
  const daemon = await Daemon.start(t);
  daemon.ingest(each(200_000, (i) => `hub ${i}`));
  const page = await open(t, daemon, "#/vertex?id=hub&method=adamic-adar");
  await shows(page, "hub");
  assert.match(await card(page, "Recommended").innerText(), /ran out of budget/);
  // The default method's second walk is large enough to show that a star has no such path.
  await visit(page, "#/vertex?id=hub");
  assert.match(await card(page, "Recommended").innerText(), /No path leads to a new vertex/);
});
